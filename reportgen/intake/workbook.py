"""The sheets of an xlsx, ods or xls file, with all that their author sees in them."""

from __future__ import annotations

import io
import zipfile

from reportgen import limits
from reportgen.errors import InputError, Place, Problem
from reportgen.intake.grid import Sheet

ZIP = b"PK\x03\x04"
_SAVE_AGAIN = "Open it in Excel or LibreOffice and save it as .xlsx, with no password."


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Every sheet of a workbook."""
    try:
        return _zipped_sheets(data, name) if data.startswith(ZIP) else _old_sheets(data, name)
    except InputError:
        raise
    except Exception as error:  # A damaged file raises anything.
        message = "The file is damaged, has a password, or is not an xlsx, xls or ods workbook."
        raise InputError(Problem(Place(name), message, _SAVE_AGAIN)) from error


def _zipped_sheets(data: bytes, name: str) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(part.file_size for part in package.infolist()) > limits.MAX_UNPACKED_BYTES:
            message = f"Unpacked, the workbook exceeds the limit of {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB."
            raise InputError(Problem(Place(name), message, "Remove pictures and sheets that are not data."))
        if "content.xml" in package.namelist():
            from reportgen.intake.ods import ods_sheets

            return list(ods_sheets(package, name))
        from reportgen.intake.xlsx import xlsx_sheets

        return list(xlsx_sheets(package, name))


def _old_sheets(data: bytes, name: str) -> list[Sheet]:
    from reportgen.intake.xls import xls_sheets

    return list(xls_sheets(data, name))
