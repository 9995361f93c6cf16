import subprocess
import sys
import zipfile

from tests.support import ROOT, run_yakkan


def test_a_wheel_runs_the_demo_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        packed = set(wheel.namelist())
    data = (path for name in ("adapters", "domain") for path in (ROOT / name).rglob("*.*") if path.suffix != ".pyc")
    assert {path.relative_to(ROOT).as_posix() for path in data} | {"docs/ja/README.md"} <= packed

    ran = run_yakkan("demo", cwd=tmp_path, env={"PYTHONPATH": str(tmp_path / "site")})
    assert (ran.returncode, ran.stderr.startswith("Started a new ledger")) == (0, True)
    assert "yamanashi-steam-boiler" in ran.stdout
