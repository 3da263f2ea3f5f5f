"""Builds the wheel for pip: CMake builds and installs the package, and this zips it.

scikit-build-core does that job, but Debian 12 lacks it and pip would have to download it. This
needs nothing beyond the system's libraries, and so also works on a cluster without a network.
"""

import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

VERSION = re.findall(r"project\(mrock VERSION (\S+)", Path("CMakeLists.txt").read_text())[0]
NAME = f"mrock-{VERSION}"
METADATA = f"""Metadata-Version: 2.1
Name: mrock
Version: {VERSION}
Summary: Heat and reaction-diffusion problems on locally refined meshes, solved by mROCK2
Requires-Python: >=3.10
Requires-Dist: numpy
Provides-Extra: files
Requires-Dist: matplotlib; extra == "files"
Requires-Dist: meshio; extra == "files"
"""


def _install(site: Path, build: str) -> None:
    """The environment variable MROCK_BUILD may name a build to take instead of a new one."""
    if "MROCK_BUILD" not in os.environ:
        subprocess.run(["cmake", "-S", ".", "-B", build, "-DMROCK_PYTHON_MODULE=ON",
                        f"-DMROCK_PYTHON={sys.executable}"], check=True)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", str(min(os.cpu_count() or 1, 8)))
        subprocess.run(["cmake", "--build", build, "--target", "mrock_python", "-j", jobs],
                       check=True)
    subprocess.run(["cmake", "--install", os.environ.get("MROCK_BUILD", build), "--component",
                    "python", "--strip", "--prefix", site], check=True)


def _record(name: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    with tempfile.TemporaryDirectory() as folder:
        _install(Path(folder, "prefix"), f"{folder}/build")
        site = Path(folder, "prefix/lib/python3/dist-packages")
        files = {str(file.relative_to(site)): file.read_bytes()
                 for file in sorted(site.rglob("*")) if file.is_file()}
    info = f"{NAME}.dist-info"
    files[f"{info}/METADATA"] = METADATA.encode()
    files[f"{info}/WHEEL"] = ("Wheel-Version: 1.0\nGenerator: mrock\nRoot-Is-Purelib: false\n"
                              f"Tag: {tag}\n").encode()
    records = "".join(_record(name, data) for name, data in files.items())
    files[f"{info}/RECORD"] = f"{records}{info}/RECORD,,\n".encode()
    wheel = f"{NAME}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "PKG-INFO").write_text(METADATA)
        subprocess.run(["git", "archive", f"--prefix={NAME}/", f"--add-file={folder}/PKG-INFO",
                        "-o", Path(sdist_directory, f"{NAME}.tar.gz"), "HEAD"], check=True)
    return f"{NAME}.tar.gz"
