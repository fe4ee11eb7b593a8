import pytest

from reportgen import limits
from reportgen.errors import InputError
from reportgen.intake.text import decode, read_text


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_ending_gives_the_same_text(encoding, newline):
    text = "title: Métrologie, Größe, Conceição\nunit: µV at 23 °C\n"
    assert decode(text.replace("\n", newline).encode(encoding), "a")[0] == text


def test_letters_from_an_assumed_code_page_come_with_a_warning():
    _, (warning,) = decode("lab\nZürich\n".encode("cp1252"), "a.csv")
    assert warning.place.line == 2
    assert "'Zürich'" in warning.message


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        ("ВНИИМ", "cp1251"),
        ("Główny", "cp1250"),
        ("Ελλάδα", "cp1253"),
        ("Métrologie", "mac-roman"),
        ("計量標準", "cp932"),
    ],
)
def test_another_code_page_is_refused_until_it_is_named(word, encoding):
    data = f"lab\n{word}\n".encode(encoding)
    with pytest.raises(InputError, match=r"a.csv, line 2: .*input: \{encoding: "):
        decode(data, "a.csv")
    assert decode(data, "a.csv", encoding) == (f"lab\n{word}\n", ())


def test_a_definition_can_name_its_own_code_page():
    text = "title: Сличение\ninput: {encoding: cp1251}\n"
    assert decode(text.encode("cp1251"), "comparison.yaml") == (text, ())


def test_a_named_code_page_leaves_unicode_files_alone():
    assert decode("Zürich".encode(), "a", "cp1251")[0] == "Zürich"


@pytest.mark.parametrize("encoding", ["nonsense", "rot13", "zlib"])
def test_an_unknown_encoding_is_an_error(encoding):
    with pytest.raises(InputError, match="not a known text encoding"):
        decode(b"\xb5", "a", encoding)


def test_a_missing_file_a_folder_and_a_huge_file_are_errors(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    for name, message in {"absent": "does not exist", ".": "not a file", "huge": "limit of 20 MB"}.items():
        with pytest.raises(InputError, match=f"^shown: .*{message}"):
            read_text(tmp_path / name, "shown")
