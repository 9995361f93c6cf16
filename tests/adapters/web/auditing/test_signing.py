"""A server signs when it is given a key."""

import pytest

from adapters.files.keys import SigningKey, has_signed, public_key
from yakkan import Refused, verify_dossier, verify_head


def test_dossiers_and_the_head_are_signed_only_with_a_key(app, clerk, tmp_path):
    assert "signature" not in clerk.get("/head").json()
    app.state.site.key = key = SigningKey.create(tmp_path / "office.key")
    (page := tmp_path / "dossier.html").write_bytes(clerk.get("/contracts/C1/bills/2027-01-10/dossier").content)
    (head := tmp_path / "head.json").write_bytes(clerk.get("/head").content)
    assert verify_dossier(page, signed_by=key.public)["ok"]
    assert verify_head(head, signed_by=key.public)["ok"]


@pytest.mark.parametrize(
    "key",
    [
        "00" * 32,
        "01" + "00" * 31,
        "ec" + "ff" * 30 + "7f",
        "ee" + "ff" * 31,
        "26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05",
        "c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac03fa",
    ],
)
def test_a_key_of_small_order_is_refused_since_anybody_can_sign_for_it(key):
    with pytest.raises(Refused, match="degenerate"):
        public_key(key)
    assert not any(has_signed(key, "01" + "00" * 63, "head", bytes([n])) for n in range(40))
