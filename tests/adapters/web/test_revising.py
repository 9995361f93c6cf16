"""The form of a revision. `test_browser` goes the whole way."""

import pytest

from tests.adapters.web.support import position


def tried(clerk, tariff, was, typed):
    form = clerk.open(f"/revisions/{tariff}").sends
    control = next(name for name, value in form.items() if value == was)
    return control, clerk.awaited(clerk.send(f"/revisions/{tariff}", form | {"date": "2027-04-01", control: typed}))


@pytest.mark.parametrize("typed", ["百", "", "-1", "73.285"])
@pytest.mark.parametrize(("tariff", "was"), [("osaka-cng-b", "73.28"), ("tokyo-area-retail", "130.46")])
def test_a_bad_price_is_marked_in_its_own_field(clerk, tariff, was, typed):
    control, page = tried(clerk, tariff, was, typed)
    assert [one["name"] for one in page.all("input") if one.get("aria-invalid")] == [control]


def test_a_slip_that_moves_bills_far_is_pointed_out_and_nothing_is_recorded(clerk, office):
    before, form = position(office), clerk.open("/revisions/yamanashi-steam-boiler").sends
    slips = dict.fromkeys(["p0", "p1", "p2", "p3"], "1")
    page = clerk.awaited(clerk.send("/revisions/yamanashi-steam-boiler", form | slips | {"date": "2027-04-01"}))
    assert ("1 usual bills move by over 30%" in page.text, position(office)) == (True, before)
