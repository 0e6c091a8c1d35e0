import bz2
import codecs
import gzip
import lzma
import random

import pytest

from kcproof.formats import text
from kcproof.formats.text import Numbers, decode, read_text
from kcproof.model.errors import InputError, KcproofError, LimitError
from tests.formats.samples import SAMPLES, damage, is_clean, parse

SAVED = {
    "bom": lambda s: s.encode("utf-8-sig"),
    "crlf": lambda s: s.replace("\n", "\r\n").encode(),
    "cr": lambda s: s.replace("\n", "\r").encode(),
    "crlf twice": lambda s: s.replace("\n", "\r\r\n").encode(),
    "ctrl-z": lambda s: s.encode() + b"\x1a",
    "no last line end": lambda s: s.rstrip().encode(),
    "cp1252": lambda s: s.encode("cp1252"),
    "fenced": lambda s: f"```text\n{s}```\n".encode() if "sep=" not in s else s.encode(),
    "gzip": lambda s: gzip.compress(s.encode("utf-16")),
    "bzip2": lambda s: bz2.compress(s.encode()),
    "xz": lambda s: lzma.compress(s.encode()),
    **{
        f"{mark!r} {encoding}": lambda s, mark=mark, encoding=encoding: (mark + s).encode(encoding)
        for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff")
    },
}


def content(name, data):
    found = parse(name, data)
    return found[0] if isinstance(found, tuple) else (found.content, found.kept)


@pytest.mark.parametrize("way", SAVED)
def test_every_format_reads_the_same_however_it_is_saved(way):
    for name, sample in SAMPLES.items():
        assert content(name, SAVED[way](sample)) == content(name, sample), name


def test_a_legacy_code_page_is_announced_and_keeps_names_apart():
    found = decode(bytes(range(0x80, 0x100)), "f")
    assert len(set(found.content)) == 128
    assert "Windows-1252" in found.notes[0]


def test_one_stray_byte_does_not_spoil_the_rest():
    assert decode("Köln Zürich ".encode() + b"caf\xe9", "f").content == "Köln Zürich café"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (codecs.BOM_UTF8 + b" \r\n", "is empty"),
        (b"PK\x03\x04abc", "save the sheet as CSV"),
        (b"a\nb\n\x7fELF\x02\x01", "line 3: holds the control character"),
        (gzip.compress(b"size\n3\n")[:-5], "cut short"),
        (lzma.compress(b"size\n3\n")[:20] + b"x" * 40, "damaged"),
        ("size\n3\n".encode("utf-16")[:-1], "damaged at byte"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
    ],
    ids=range(8),
)
def test_what_is_not_text_is_named(data, cause):
    with pytest.raises(InputError, match=f"^f.*{cause}"):
        decode(data, "f")


def test_missing_files_and_folders(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
def test_the_size_limit_holds_after_decompression(pack, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 2**20)
    (tmp_path / "f").write_bytes(pack(b"0" * (2**20 + 1)))
    with pytest.raises(LimitError, match="more than 1 MiB"):
        read_text(tmp_path / "f")


def test_exponents_cannot_fill_the_memory(monkeypatch):
    monkeypatch.setattr(text, "MAX_EXPANSION", 10**6)
    numbers = Numbers()
    assert all(numbers[f"{k}e-300"] for k in range(1, 2000))
    with pytest.raises(InputError, match="expand to more than"):
        [numbers[f"{k}e99999"] for k in range(1, 9)]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_is_read_or_gets_a_clean_error(name):
    rng, refused = random.Random(name), 0
    for _ in range(300):
        data = damage(SAMPLES[name].encode(), rng)
        try:
            parse(name, data)
        except KcproofError as error:
            assert is_clean(str(error), name), data
            refused += 1
    assert refused > 100


@pytest.mark.parametrize("name", ["a.json", "a.lp", "a.mps", "a.ieq", "a.poi"])
def test_no_truncation_goes_unseen(name):
    sample = SAMPLES[name].rstrip()
    for end in range(len(sample)):
        with pytest.raises(InputError):
            parse(name, sample[:end])
