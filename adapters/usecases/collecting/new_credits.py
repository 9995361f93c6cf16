"""Sorts a download's credits into those on record, those that are new, and those that the bank takes back."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import date
from unicodedata import normalize

from adapters.files.bank.movements import Download, Movement
from domain.problems import Problem, placed
from domain.records.collecting.transfers import TransferReceived
from domain.records.parsing import parse_model
from domain.text import Text
from projections.collecting.identity import is_the_same, same_payer, serials_hold
from projections.collecting.transfers import Transfer


class NewCredits:
    """Two that are alike in one download are two, and a later one adds only those beyond the number on record."""

    def __init__(self, stored: list[Transfer], owners: Mapping[str, set[str]]) -> None:
        """`owners` has the suppliers whose money goes to each of the office's accounts."""
        self.new: list[Transfer] = []
        self.cancelling: dict[str, tuple[Transfer, date]] = {}
        self.skipped, self.warnings, self._owners = 0, list[Problem](), owners
        self._count = Counter(one.received.date for one in stored)
        self._of_amount = defaultdict[int, list[Transfer]](list)
        for transfer in stored:
            if transfer.outcome != "withdrawn":
                self._of_amount[transfer.received.amount].append(transfer)

    def take(self, download: Download) -> None:
        credits = [(one, self._received(one, download)) for one in download.movements if one.amount > 0]
        known = [transfer.received for some in self._of_amount.values() for transfer in some]
        by_serial, seen = serials_hold([credit for _, credit in credits], known), set[str]()
        for movement, credit in credits:
            days = movement.date, movement.booked
            alike = [transfer.received for transfer in self._of_amount[credit.amount] if transfer.received.date in days]
            unseen = [one for one in alike if one.transfer not in seen]
            if same := next((one for one in unseen if is_the_same(credit, one, by_serial=by_serial)), None):
                seen.add(same.transfer)
                self.skipped += 1
                continue
            self._count[credit.date] += 1
            seen.add(name := f"{credit.date:%Y%m%d}-{self._count[credit.date]}")
            self.new.append(new := Transfer(credit.model_copy(update={"transfer": name})))
            self._of_amount[credit.amount].append(new)
            if twin := next((one for one in unseen if same_payer(credit, one) and one.into == credit.into), None):
                en = f"is recorded beside the equal credit {twin.transfer}, since the bank tells them apart"
                ja = f"同日同額の入金 {twin.transfer} がありますが、残高や照会番号が異なるため別の入金として記録します"
                self.warnings.append(Problem(Text(en, ja), place=movement.place))
        taken_back = set[str]()
        for movement in (one for one in download.movements if one.reverses):
            self._take_back(movement, self._received(movement, download), taken_back)

    def _received(self, movement: Movement, download: Download) -> TransferReceived:
        """Makes the record of a credit. Its id is still to be given."""
        stated = {name: getattr(movement, name) for name in ("payer", "text", "code", "serial", "balance")}
        stated |= {"form": download.form, "into": download.into}
        texts = {
            name: " ".join(normalize("NFKC", str(x)).split()) or None for name, x in stated.items() if x is not None
        }
        owners = self._owners.get(download.into, set())
        fields = {
            "date": movement.date,
            "amount": abs(movement.amount),
            "supplier": min(owners) if len(owners) == 1 else None,
        }
        with placed(movement.place):
            return parse_model(TransferReceived, {"transfer": f"{movement.date:%Y%m%d}-1", **fields, **texts})

    def _take_back(self, movement: Movement, reversal: TransferReceived, taken_back: set[str]) -> None:
        earlier = [
            transfer
            for transfer in self._of_amount[reversal.amount]
            if transfer.received.date <= max(movement.date, movement.booked)
            and transfer.received.transfer not in taken_back
            if len({reversal.into, transfer.received.into} - {None}) < 2
        ]
        alike = (
            [transfer for transfer in earlier if same_payer(reversal, transfer.received)] if reversal.payer else earlier
        )
        standing = [transfer for transfer in alike if not self._cancelled_on(transfer)]
        if done := next(
            (transfer for transfer in alike if self._cancelled_on(transfer) in (movement.date, movement.booked)), None
        ):
            taken_back.add(done.received.transfer)
            self.skipped += 1
        elif standing and (reversal.payer or len(standing) == 1):
            # Of equal credits, one that still waits is the likelier mistake.
            one = max(reversed(standing), key=lambda one: (one.received.date, not one.cleared))
            self.cancelling[one.received.transfer] = one, movement.booked
            taken_back.add(one.received.transfer)
            if one.cleared and one.outcome == "recorded" and not one.cleared.contracts:
                en = f"credit {one.received.transfer} is taken back; record payment_returned for what was typed for it"
                ja = (
                    f"入金 {one.received.transfer} が取り消されました。"
                    "手入力した入金には payment_returned を記録してください"
                )
                self.warnings.append(Problem(Text(en, ja), place=movement.place))
        else:
            en = f"it cancels {reversal.amount:,} yen, which fits no one credit on record, so nothing is reversed"
            ja = f"{reversal.amount:,} 円の取消に該当する入金を特定できないため、何も取り消しません"
            self.warnings.append(Problem(Text(en, ja), place=movement.place))

    def _cancelled_on(self, one: Transfer) -> date | None:
        if one.received.transfer in self.cancelling:
            return self.cancelling[one.received.transfer][1]
        return one.cleared.date if one.cleared and one.outcome == "cancelled" else None
