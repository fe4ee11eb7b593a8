import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

from tests.helpers import pdf_pages


def test_the_wheel_builds_the_bundled_comparisons_from_any_directory(tmp_path):
    (wheel,) = WheelBuilder(str(Path(__file__).parents[1])).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    (tmp_path / "elsewhere").mkdir()

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        options = {"cwd": tmp_path / "elsewhere", "env": environment, "capture_output": True, "text": True}
        return subprocess.run([sys.executable, *arguments], check=True, **options).stdout

    assert python("-c", "from reportgen import resources; print(resources.TEMPLATES)").startswith(
        str(tmp_path / "site")
    )
    python("-m", "reportgen", "build", "ccem-k8", "ccem-k4-2017", "--only", "summary", "--format", "pdf")
    for name in ("ccem-k8", "ccem-k4-2017"):
        assert name.upper()[:7] in pdf_pages(tmp_path / "elsewhere/build" / name / "summary.pdf")[0]
