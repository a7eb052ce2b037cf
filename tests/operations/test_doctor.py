"""`sap-parity doctor`, on this machine and on machines that are described to it."""

import shutil

import pytest

from comparisons.cli import doctor
from comparisons.common.errors import EngineUnavailable
from comparisons.running.reference import LiveR
from r_reference import installing, library
from tests.command_line import sap_parity

PACKAGES = "numpy scipy pandas statsmodels pyyaml openpyxl lxml pdfminer.six rpy2".split()
PYTHON = dict.fromkeys(["sap-parity", "Python", *PACKAGES], "3.6.1")
COMPLETE = {"R": "4.2.2", "BLAS": "openblas", **{n: t.newest for n, t in library.PACKAGES.items()}}


@pytest.fixture
def examine(monkeypatch, capsys):
    def examine(live, r_version="4.2.2", python=PYTHON):
        monkeypatch.setattr(doctor, "_python_versions", lambda: python)
        monkeypatch.setattr(installing, "r_version", lambda: r_version)
        monkeypatch.setattr(LiveR, "probe", lambda _: live)
        return doctor.examine(), capsys.readouterr().out

    return examine


def line_of(part, printed):
    [line] = [line for line in printed.splitlines() if line.startswith(f"{part}  ")]
    return line


def test_a_complete_machine_needs_no_optional_package(examine):
    status, printed = examine(LiveR(COMPLETE))
    assert status == 0
    assert "Both engines are ready" in printed and "To install" not in printed
    assert "only for Parquet" in line_of("pyarrow", printed)


@pytest.mark.parametrize(
    "package, version, said, unsaid",
    [
        ("mmrm", "0.3.18", "LS means are wrong", "Type III"),
        ("mmrm", "0.3.9", "Type III tests are wrong", "two arms"),
        ("rbmi", "1.6.0", "two arms only", "LS means"),
        ("emmeans", "1.10.7", "older than 2.0.0", "wrong"),
    ],
)
def test_versions_with_known_wrong_results(examine, package, version, said, unsaid):
    status, printed = examine(LiveR({**COMPLETE, package: version}))
    assert status == 0
    assert "warning" in line_of(package, printed) and said in line_of(package, printed)
    assert unsaid not in printed and "are ready" not in printed
    assert f"doctor --install {package}\n" in printed


def test_an_rpy2_too_new_for_r(examine):
    status, printed = examine(LiveR(trouble="ffi.error: symbol 'R_getVar' not found in libR.so"))
    assert status == 3
    assert "this rpy2 needs R 4.5, and R is 4.2.2" in line_of("rpy2", printed)
    assert 'pip install "rpy2>=3.5.9,<3.6"' in printed


def test_without_r_rpy2_is_not_blamed(examine):
    status, printed = examine(LiveR(trouble="R does not start"), r_version=None)
    assert status == 3
    assert "MISSING" in line_of("R", printed) and "MISSING" not in line_of("rpy2", printed)
    assert "recorded results" in printed


def test_a_version_newer_than_any_tested_is_named(examine):
    status, printed = examine(LiveR({**COMPLETE, "emmeans": "99.0"}))
    assert status == 0 and "--install emmeans" not in printed
    assert "the newest that we tested" in line_of("emmeans", printed)


def test_a_missing_package_comes_with_the_command_that_installs_it(examine):
    status, printed = examine(LiveR({k: v for k, v in COMPLETE.items() if k != "mmrm"}))
    assert status == 3
    assert "for mmrm, multiple_imputation" in line_of("mmrm", printed)
    assert "    sap-parity doctor --install\n" in printed


@pytest.mark.needs_r
def test_install_builds_a_package_from_the_configured_repository(tmp_path, monkeypatch):
    source, contributed = tmp_path / "tiny", tmp_path / "repository" / "src" / "contrib"
    for folder in (source, contributed):
        folder.mkdir(parents=True)
    description = "Package: tiny\nVersion: 1.2\n"
    (source / "DESCRIPTION").write_text(description)
    (source / "NAMESPACE").touch()
    shutil.make_archive(contributed / "tiny_1.2", "gztar", tmp_path, "tiny")
    (contributed / "PACKAGES").write_text(description)
    (tmp_path / "profile").write_text(f"options(repos = '{(tmp_path / 'repository').as_uri()}')\n")
    monkeypatch.setenv("R_PROFILE_USER", str(tmp_path / "profile"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setattr(installing, "BUILT_FIRST", {})
    monkeypatch.setattr(library, "REQUIRED", {"tiny": "1.0"})
    doctor.install([])
    assert list((tmp_path / "data").glob("sap-parity/R-*/tiny/DESCRIPTION"))
    monkeypatch.setattr(library, "REQUIRED", {"tiny": "1.0", "absent": "1.0"})
    with pytest.raises(EngineUnavailable, match="CRAN did not give absent"):
        doctor.install([])


@pytest.mark.needs_r
def test_it_reports_the_r_that_is_here(tmp_path, r_eval):
    done = sap_parity("doctor", cwd=tmp_path)
    assert line_of("R", done.stdout).split()[1:] == [*r_eval("format(getRversion())"), "ok"]
    assert done.returncode == (3 if "MISSING" in done.stdout else 0)
