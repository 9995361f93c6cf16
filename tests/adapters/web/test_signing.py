"""A server signs when it is given a key."""

from adapters.files.keys import SigningKey
from yakkan import verify_dossier, verify_head


def test_dossiers_and_the_head_are_signed_only_with_a_key(app, clerk, tmp_path):
    assert "signature" not in clerk.get("/head").json()
    app.state.site.key = key = SigningKey.create(tmp_path / "office.key")
    (page := tmp_path / "dossier.html").write_bytes(clerk.get("/contracts/C1/bills/2027-01-10/dossier").content)
    (head := tmp_path / "head.json").write_bytes(clerk.get("/head").content)
    assert verify_dossier(page, signed_by=key.public)["ok"]
    assert verify_head(head, signed_by=key.public)["ok"]
