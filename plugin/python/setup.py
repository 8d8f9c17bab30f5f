"""Has the checkout's CMake build make the native module."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parents[2]


def version() -> str:
    project = ROOT / "CMakeLists.txt"
    text = project.read_text() if project.exists() else ""
    found = re.search(r"project\(aifv VERSION ([\d.]+)", text)
    if found is None:
        sys.exit("aifv builds only within its checkout, as plugin/python")
    return found[1]


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, ext: Extension) -> None:
        folder = Path(self.build_temp).resolve()
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or os.cpu_count()
        subprocess.run(
            ["cmake", "-S", str(ROOT), "-B", str(folder), "-DAIFV_BUILD_PYTHON=ON",
             "-DAIFV_BUILD_FILTERS=OFF", f"-DPython_EXECUTABLE={sys.executable}",
             "-DAIFV_WITH_ZLIB=ON", "-DAIFV_WITH_ZSTD=ON", "-DAIFV_WITH_LZMA=ON"],
            check=True)
        subprocess.run(
            ["cmake", "--build", str(folder), "--target", "aifv_python",
             "--config", "Release", "--parallel", str(jobs or 1)],
            check=True)
        target = Path(self.get_ext_fullpath(ext.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python" / "aifv" / target.name, target)


setup(
    version=version(),
    packages=["aifv"],
    package_data={"aifv": ["py.typed", "*.pyi"]},
    ext_modules=[Extension("aifv._native", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
