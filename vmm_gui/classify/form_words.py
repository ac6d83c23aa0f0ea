"""The words of the form that says what the classes are."""

FLATTERY = (
    "A random split flatters, because relatives land on both sides; "
    "hold out whole families or superfamilies for a sterner test."
)
PERFORMANCE = (
    "The paper’s encoding is mostly timing and loudness. To tell styles apart, try intervals "
    "under “What to model in MIDI”, at the left."
)

SOURCES = {
    "auto": "Automatic",
    "scop": "SCOP in the header",
    "section": "FOLD(n) or TYPE(n) lines",
    "file": "File names",
    "folder": "Folder names",
    "regex": "A pattern in the header",
    "table": "A table of ids and labels",
}
MODES = {
    "cross-validation": "Cross-validation",
    "test": "A separate test set",
    "new": "New, unlabelled files",
}
SPLITS = {"random": "At random", "family": "Whole families", "superfamily": "Whole superfamilies"}
HELP = {
    "Learn from": "The files that hold the labelled sequences.",
    "Labels": "Where each sequence's class is written.",
    "Pattern": "A regular expression. The label is its first group, or else all that it matches.",
    "Table": "A CSV or text file with a column of ids and a column of labels.",
    "Level": "How fine the classes are. Below the top level, each SCOP class is a problem apart.",
    "Smallest class": "Classes with fewer members than this are left out.",
    "Test on": "Cross-validation tests each part of the data with models of the other parts.",
    "Files": "These are never learned from.",
    "Hold out": FLATTERY,
    "Parts": "The number of folds of the cross-validation.",
    "Seed": "The same seed always gives the same split.",
}
