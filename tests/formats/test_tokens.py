import unicodedata

import pytest

from tests.formats.samples import TOKENS, said
from vmm_core.errors import InputError

LINES = [("C", "G7", "Am", "F°"), ("Dm", "G7", "C")]


def lines(document):
    return [part.tokens for part in document.parts]


@pytest.mark.parametrize(
    "content",
    [
        TOKENS,
        TOKENS.replace("\n", "\r"),
        TOKENS.replace("\n", " \r\n\r\n"),
        TOKENS.replace(" ", "\t"),
        TOKENS.replace(" ", "\xa0 "),
        TOKENS.encode("utf-8-sig"),
        TOKENS.encode("utf-16"),
        TOKENS.encode("cp1252"),
        TOKENS.replace("\n", ";;\n"),
        "C;G7;Am;F°\nDm;G7;C;\n;;;\n",
        '"C","G7","Am","F°"\n"Dm","G7","C",\n',
        '"C G7 Am F°"\n"Dm G7 C"\n',
    ],
)
def test_the_form_of_a_file_changes_nothing(read, content):
    assert lines(read("a.tokens", content)) == LINES


def test_case_and_punctuation_are_kept(read):
    document = read("a.tok", '# c C , "a" ,\n\n> x, y ;\n')
    assert lines(document) == [("#", "c", "C", ",", '"a"', ","), (">", "x,", "y", ";")]
    assert [part.name for part in document.parts] == ["line 1", "line 3"]


def test_composed_and_decomposed_accents_are_one_token(read):
    assert lines(read("a.tok", "ré " + unicodedata.normalize("NFD", "ré"))) == [("ré", "ré")]


def test_a_stray_byte_spoils_only_its_own_token(read):
    document = read("a.tok", "ré mi ré ".encode() + b"\xff")
    assert lines(document)[0][:3] == ("ré", "mi", "ré")
    assert "line 1" in said(document, "repaired")


@pytest.mark.parametrize(("text", "hint"), [("C\nG\n", "one token"), ("C, G\nF, C\n", "part of")])
def test_likely_mistakes_are_pointed_out(read, text, hint):
    assert hint in said(read("a.tok", text), "noted")


def test_a_blank_file_is_refused(read):
    with pytest.raises(InputError, match="no tokens"):
        read("a.tok", " \n\n")
