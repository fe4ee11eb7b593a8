import shutil
import subprocess

import pytest


@pytest.fixture(scope="session")
def converted(tmp_path_factory):
    """Gives workbooks as LibreOffice saves them in another format."""

    def convert(files, suffix):
        if suffix == "xlsx":
            return list(files)
        if not shutil.which("soffice"):
            pytest.skip("needs LibreOffice")
        profile, out = tmp_path_factory.getbasetemp() / "intake-office", tmp_path_factory.mktemp(suffix)
        command = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless", "--convert-to", suffix]
        subprocess.run([*command, "--outdir", out, *files], check=True, capture_output=True)
        return [out / f"{path.stem}.{suffix}" for path in files]

    return convert
