"""FASTA files: one part for each record."""

import re
from collections import Counter

from vmm_core.alphabet import PROTEIN
from vmm_core.errors import InputError
from vmm_core.formats import limits
from vmm_core.formats.document import Document, Record
from vmm_core.formats.fasta_lines import DOUBTFUL_BITS, PROSE_BITS, Body, stray_characters
from vmm_core.formats.report import Report, counted, excerpt
from vmm_core.formats.spreadsheet import unpadded
from vmm_core.formats.text import decode
from vmm_core.progress import check_cancelled

_COMMENTS = (";", "#", "!")
_SECTION = re.compile(r"(FOLD|TYPE) *\( *\d+ *\)", re.IGNORECASE)
_INDENTED_HEADER = re.compile(r"\n[ \t]*+(?:\d++[.:)]?[ \t]++)?>")
_JOINED_HEADER = re.compile(
    r"\n([A-Z*.-]++ *+(?=>\w)|[A-Za-z*.-]++(?=>\d*+[A-Za-z]))(?<![A-Za-z]-)>"
)
_PIR = re.compile(r"(?:P1|F1|D[LC]|R[LC]|N[13]|XX);\s*")
_ID = re.compile(r"[^\s\x00-\x1f]+")
_RESIDUES_IN_HEADER = re.compile(r"[\t ,;]([A-Z]{21,}+|[a-z]{21,}+)\*?$")
_ANNOTATIONS = frozenset(("ss_pred", "ss_conf", "ss_dssp", "sa_dssp"))
_PLAIN_LINE = re.compile(r"[A-Za-z*.-]+|[A-Z*.\d\s-]+|[a-z*.\d\s-]+")
_REMARK = re.compile(r"([A-Z*.-]{8,}+|[A-Za-z*.-]{21,}+)\s++([#;!(\[<].*|\d+ ?aa)")
_SHORTEST_DNA = 12


def looks_like_fasta(head: str) -> bool:
    """Whether the start of a text is headers and residues, and not, say, quoted e-mail."""
    lines = _with_plain_headers(head, Report()).split("\n")
    lines = [line.strip(' \t",;') for line in lines if not line.startswith(_COMMENTS)]
    lines = [remark[1] if (remark := _REMARK.fullmatch(line)) else line for line in lines]
    first = next((at for at, line in enumerate(lines) if line.startswith(">")), None)
    if first is None:
        return False
    residues = others = 0
    body = Body()
    for line in lines[first : first + 400]:
        if line.startswith(">"):
            body = Body()
            residues += len(found[1]) if (found := _RESIDUES_IN_HEADER.search(line)) else 0
        elif _PLAIN_LINE.fullmatch(line) and body.evidence(line) < PROSE_BITS:
            body.add(line)
            residues += sum(map(str.isalpha, line))
        elif not _SECTION.match(line):
            others += len(line)
    preamble = sum(map(len, lines[:first]))
    return 3 * residues > others and preamble <= 20 * residues


def read_fasta(path: str, data: bytes, report: Report) -> Document:
    """Read a FASTA file. Records without residues are reported and left out."""
    text = _with_plain_headers(unpadded(decode(data, report), report), report)
    limits.check_count(text.count("\n>"), limits.MAX_SEQUENCES, "records")
    preamble, *entries = text.split("\n>")
    if not entries:
        raise InputError('it holds no FASTA record, each of which starts with a line ">name"')
    reader = _Reader(report)
    reader.read_preamble(preamble)
    for entry in entries:
        check_cancelled()
        reader.read_entry(entry)
    if not reader.records:
        raise InputError(f"it has {counted(len(entries), 'FASTA header')} but no residues")
    _report_residues(reader.records, report)
    skipped = len(entries) - len(reader.records)
    return Document(path, "fasta", tuple(reader.records), report.notices(), skipped)


def _with_plain_headers(text: str, report: Report) -> str:
    """The text with a line feed right before the `>` of every header."""
    text = "\n" + text.replace("\uff1e", ">")
    if text.count(">") > text.count("\n>"):
        text = _INDENTED_HEADER.sub("\n>", text)
        for joined in _JOINED_HEADER.finditer(text):
            header = text[joined.end() : joined.end() + 100].partition("\n")[0]
            report.add("repaired", "Headers that had run on from a sequence", excerpt(header))
        text = _JOINED_HEADER.sub(r"\n\1\n>", text)
    return text


class _Reader:
    """Turns the text of one record after another into `records`."""

    def __init__(self, report: Report) -> None:
        self.records: list[Record] = []
        self._report = report
        self._section = ""
        self._line = 0
        self._uses: Counter[str] = Counter()

    def read_preamble(self, text: str) -> None:
        for number, line in enumerate(text.split("\n")):
            if line.strip() and not self._is_markup(line.strip()):
                self._skip("Text before the first record", number, line.strip())
        self._line = text.count("\n") + 1

    def read_entry(self, entry: str) -> None:
        header, _, body = entry.partition("\n")
        header, section, first_line = header.strip(), self._section, self._line + 1
        if (pir := _PIR.match(header)) and "*" in body.partition("\n")[2]:
            title, _, body = body.partition("\n")
            header, first_line = f"{header[pir.end() :]} {title}".strip(), first_line + 1
        name = found[0] if (found := _ID.search(header)) else f"record at line {self._line}"
        residues = _plain_residues(body) or self._residues(body, first_line)
        if not residues and (found := _RESIDUES_IN_HEADER.search(header)):
            header, residues = header[: found.start()].strip(), found[1]
            name = name[: len(header)]
            self._report.add("guessed", "The residues were taken from the header line", name)
        residues = residues.upper().rstrip("*")
        if name in _ANNOTATIONS:
            self._report.add("skipped", "Structure annotations, which are not proteins", name)
        elif residues:
            self.records.append(Record(self._unique(name), header, residues, section))
        else:
            self._report.add("skipped", "Empty records", f"{excerpt(name)} at line {self._line}")
        self._line += entry.count("\n") + 1

    def _residues(self, text: str, first_line: int) -> str:
        body = Body(text)
        headless = False
        for number, raw in enumerate(text.split("\n"), first_line):
            check_cancelled()
            line = raw.strip()
            if remark := _REMARK.fullmatch(line):
                line = remark[1]
                self._skip("Text that is not residues", number, remark[2])
            if not line:
                body.after_blank = True
            elif self._is_markup(line):
                headless |= bool(body.lines and _SECTION.match(line))
            elif (evidence := body.evidence(line)) >= PROSE_BITS:
                self._skip("Text that is not residues", number, line)
                body.after_prose = True
                headless |= bool(body.lines) and (body.finished or "|" in line or ">" in line)
            elif headless:
                self._skip("Residues that follow other text and have no header", number, line)
            else:
                if strays := stray_characters(line):
                    place = f"{excerpt(strays)} in line {number}"
                    self._report.add("skipped", "Stray characters among residues", place)
                if evidence >= DOUBTFUL_BITS:
                    place = f"line {number}, {excerpt(line)}"
                    self._report.add(
                        "guessed", "Lines that may be text were read as residues", place
                    )
                body.add(line)
        return "".join(body.lines)

    def _is_markup(self, line: str) -> bool:
        """Whether a line is a comment or a section line. The latter comes into force."""
        if _SECTION.match(line):
            self._section = " ".join(line.split())
            return True
        return line.startswith(_COMMENTS) or line == "//"

    def _skip(self, reason: str, number: int, line: str) -> None:
        self._report.add("skipped", reason, f"line {number}, {excerpt(line)}")

    def _unique(self, name: str) -> str:
        """An id holds no space, so a numbered copy cannot collide with another id."""
        self._uses[name] += 1
        if self._uses[name] == 1:
            return name
        numbered = f"{name} ({self._uses[name]})"
        self._report.add("noted", "Records that repeat an id were kept and numbered", numbered)
        return numbered


def _plain_residues(body: str) -> str:
    """The residues of a body that is evenly wrapped letters, as most are; otherwise nothing."""
    lines = body.strip().split("\n")
    letters = "".join(lines)
    raw = letters.encode()
    if not (raw.isalpha() and (raw.isupper() or raw.islower())):
        return ""
    width, last = len(lines[0]), len(lines[-1])
    even = len(letters) - last == width * (len(lines) - 1) and last <= width
    return letters if even and (len(lines) != 2 or width % 10 == 0 or last > 20) else ""


def _report_residues(records: list[Record], report: Report) -> None:
    everything = "".join(record.residues for record in records)
    counts = {letter: everything.count(str(letter)) for letter in PROTEIN.unscored}
    if total := sum(counts.values()):
        report.add(
            "noted",
            f"{counted(total, 'position')} outside the 20 amino acids will not be scored",
            ", ".join(f"{count:,} {letter}" for letter, count in counts.items() if count),
        )
    for record in records:
        if _looks_like_dna(record.residues):
            report.add("noted", "Records that look like DNA or RNA, read as protein", record.name)


def _looks_like_dna(residues: str) -> bool:
    start = residues[:200].encode()
    others = len(start.translate(None, b"ACGTUN"))
    return len(start) >= _SHORTEST_DNA and others <= 0.1 * len(start) and len(set(start)) > 2
