import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.formats.samples import FASTA, SCALE_TRACK, TABLE, TOKENS, midi, said
from vmm_core.errors import Cancelled, InputError, SettingError
from vmm_core.formats.load import load, read_file
from vmm_core.progress import Progress

SCALE = midi(SCALE_TRACK)
MAIL = "> Is it raining where you are?\n> We wondered.\nYes\nIt has rained here all week long.\n"
posix = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's file system")


def names(entries):
    return [Path(entry.path).name for entry in entries]


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("song", SCALE, "midi"),
        ("song.fasta", SCALE, "midi"),
        ("protein.mid", FASTA, "fasta"),
        ("protein.csv", FASTA, "fasta"),
        ("chords.TOK", TOKENS, "tokens"),
        ("mail", MAIL, "bytes"),
        ("notes.txt", "MThd is how a MIDI file starts.", "bytes"),
        ("geo", bytes(range(256)), "bytes"),
    ],
    ids=range(8),
)
def test_the_kind_is_told_from_the_content(read, name, content, kind):
    document = read(name, content)
    assert document.kind == kind
    assert ("as bytes" in said(document, "guessed")) == (kind == "bytes")


@pytest.mark.parametrize(
    ("name", "content", "what"),
    [
        ("a", b"%PDF-1.7\n", "PDF"),
        ("a.mid", b"\x89PNG\r\n\x1a\n\0", "picture"),
        ("a", b"PK\x03\x04" + SCALE, "zip"),
        ("a.xlsx", b"PK\x03\x04\0", "spreadsheet"),
        ("a.vmmw", b"PK\x03\x04\0", "workspace"),
        ("a.vmmm", b"PK\x03\x04\0", "model"),
        ("a.csv", TABLE.encode(), "table"),
        ("a.txt", b"LOCUS       AB000001     154 bp    DNA\n", "GenBank"),
        ("a.fa", b"@read1\nACGT\n+\n>III\n", "FASTQ"),
        ("a.fasta", b"<!DOCTYPE html>\n<p\n>Not found", "web page"),
        ("a.exe", b"MZ\0\0\1", "neither"),
    ],
    ids=range(11),
)
def test_a_wrong_kind_of_file_is_named_and_can_be_read_as_bytes(read, name, content, what):
    with pytest.raises(InputError, match=rf"{name}: .*{what}.*bytes format"):
        read(name, content)
    document = read(name, content, "bytes")
    assert (document.parts[0].data, document.notices) == (content, ())


@pytest.mark.parametrize("name", ["a.mid", "a.fasta", "a.fa.gz", "a"])
def test_a_damaged_file_never_falls_back_to_bytes(read, name):
    with pytest.raises(InputError):
        read(name, b"XXXX" + SCALE[4:])


def test_the_format_overrides_the_content(read):
    assert read("a.fasta", FASTA, "tokens").kind == "tokens"
    with pytest.raises(SettingError, match="Choose from auto, midi"):
        read("a.fasta", FASTA, "genbank")


@pytest.mark.parametrize("format", ["auto", "midi"])
def test_a_folder_accounts_for_every_file(save, tmp_path, format):
    good = ["2 ноты.mid", "10.mid", "sub/no extension"]
    for name in good:
        save(name, SCALE)
    save("3 bad.mid", SCALE[:20])
    strays = {"README": "Tunes.", ".DS_Store": "\0", "labels.csv": TABLE, "a.pdf": "%PDF-", "x": ""}
    for name, content in strays.items():
        save(name, content)
    loaded = load([tmp_path], format)
    assert names(loaded.documents) == [Path(name).name for name in good]
    assert names(f for f in loaded.failures if not f.stray) == ["3 bad.mid"]
    assert set(names(f for f in loaded.failures if f.stray)) == set(strays)
    assert all(failure.path in failure.message for failure in loaded.failures)


def test_a_folder_of_text_loads_as_bytes_or_as_tokens(save, tmp_path):
    save("chords.txt", TOKENS)
    save("README.md", "Chords.")
    assert names(load([tmp_path]).documents) == ["chords.txt", "README.md"]
    assert names(load([tmp_path], "tokens").documents) == ["chords.txt"]


def test_a_stray_file_loads_when_it_is_asked_for(save, tmp_path):
    save("a.mid", SCALE)
    assert names(load([tmp_path, save("README", "Tunes.")]).documents) == ["a.mid", "README"]


def test_a_file_given_twice_is_read_once(save, tmp_path):
    loaded = load([save("a.mid", SCALE), tmp_path])
    assert len(loaded.documents) == 1
    assert [failure.stray for failure in loaded.failures] == [True]


def test_missing_and_empty_inputs_do_not_stop_the_rest(save, tmp_path):
    (tmp_path / "void").mkdir()
    paths = [tmp_path / "gone.mid", save("empty.fa", ""), tmp_path / "void", "nul\0"]
    loaded = load([*paths, save("a.fa", FASTA)])
    assert names(loaded.documents) == ["a.fa"]
    assert [failure.message.rpartition(": ")[2] for failure in loaded.failures] == [
        "there is no such file.",
        "it is empty.",
        "the folder holds no files.",
        "there is no such file.",
    ]


@posix
def test_links_and_pipes_in_a_folder(save, tmp_path):
    save("a.mid", SCALE)
    (tmp_path / "loop").symlink_to(tmp_path)
    (tmp_path / "self.mid").symlink_to("self.mid")
    (tmp_path / "broken.mid").symlink_to("gone")
    os.mkfifo(tmp_path / "pipe.mid")
    loaded = load([tmp_path])
    assert names(loaded.documents) == ["a.mid"]
    assert dict(zip(names(loaded.failures), (f.stray for f in loaded.failures), strict=True)) == {
        "broken.mid": False,
        "loop": True,
        "pipe.mid": True,
        "self.mid": False,
    }


@posix
def test_a_pipe_is_read_if_something_writes_to_it(tmp_path):
    os.mkfifo(tmp_path / "silent")
    with pytest.raises(InputError, match="empty"):
        read_file(tmp_path / "silent")
    out, into = os.pipe()
    with open(out, "rb"), open(into, "wb", buffering=0) as writer:
        writer.write(SCALE)
        writer.close()
        assert read_file(f"/dev/fd/{out}").kind == "midi"


@posix
def test_a_name_that_is_not_utf8_is_escaped(save, tmp_path):
    save(os.fsdecode(b"caf\xe9.mid"), SCALE)
    assert names(load([tmp_path]).documents) == ["caf\\xe9.mid"]


def test_unreadable_files_and_folders_are_failures(save, tmp_path, monkeypatch):
    def refusing(function):
        def guarded(path, *rest):
            if Path(path).stem == "locked":
                raise PermissionError(13, "Permission denied")
            return function(path, *rest)

        return guarded

    for name in ("a.mid", "locked.mid", "locked/b.mid"):
        save(name, SCALE)
    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refusing(os.open))
        patch.setattr(os, "listdir", refusing(os.listdir))
        loaded = load([tmp_path])
    assert names(loaded.documents) == ["a.mid"]
    assert [f.message.endswith("permission denied.") for f in loaded.failures] == [True, True]


def test_progress_and_cancel(save):
    paths = [save("a.mid", SCALE), save("b.mid", SCALE)]
    progress = Progress()
    load(paths, progress=progress)
    assert (progress.done, progress.total) == (2, 2)
    with pytest.raises(Cancelled):
        load(paths, progress=Progress(lambda p: p.cancel() if p.done else None))


def test_reading_fasta_imports_no_slow_library(save):
    script = (
        "import sys; from vmm_core.formats.load import read_file; read_file(sys.argv[1]);"
        "sys.exit(bool({'mido', 'charset_normalizer', 'numba'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", script, save("a.fa", FASTA)], check=True)
