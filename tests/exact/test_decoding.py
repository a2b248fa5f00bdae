import pytest
from hypothesis import given
from hypothesis import strategies as st

from truetail.exact import InputError
from truetail.exact.files.decoding import read_text

lines = st.lists(st.text("abc019 ,;λä€", min_size=1), min_size=1, max_size=5)


@given(
    lines, st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]), st.sampled_from(["\n", "\r\n", "\r"])
)
def test_any_unicode_file_reads_back(lines, encoding, end):
    assert read_text(end.join(lines).encode(encoding)) == "\n".join(lines)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark(encoding):
    assert read_text("größe,p\n1,1\n".encode(encoding)) == "größe,p\n1,1\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("x\nSchadenhöhe in €", "cp1252"), ("x\nРаспределение размера страховых выплат", "cp1251")],
)
def test_a_code_page_is_never_guessed_in_silence(text, encoding):
    with pytest.warns(UserWarning, match=f"line 2 is not UTF-8.*{encoding}.*--encoding"):
        assert read_text(text.encode(encoding)) == text
    notes = []
    assert (read_text(text.encode(encoding), encoding, note=notes.append), notes) == (text, [])


def test_refusals(tmp_path):
    for arguments, cause in [
        ((tmp_path / "none",), "cannot read the file"),
        ((tmp_path,), "cannot read the file"),
        ((b"a\n\xe4", "utf-8"), "line 2 is not valid utf-8"),
        ((b"a", "rot13"), "unknown encoding"),
        ((b"ELF\x01\x02\x03 and so on",), "not a text file"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_text(*arguments)
    with pytest.raises(InputError, match="limit of 3 bytes"):
        read_text(b"1234", limit=3)
