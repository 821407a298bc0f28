import asyncio

import pytest

from app.shared.single_flight import single_flight

pytestmark = pytest.mark.anyio


class Form:
    runs = 0

    @single_flight
    async def save(self, fails=False):
        self.runs += 1
        await asyncio.sleep(0)
        if fails:
            raise ValueError
        return self.runs


async def test_a_second_tap_during_the_first_does_nothing_and_another_form_is_not_held_up():
    one, other = Form(), Form()
    assert await asyncio.gather(one.save(), one.save(), other.save()) == [1, None, 1]


async def test_a_failure_lets_the_next_tap_through():
    form = Form()
    with pytest.raises(ValueError):
        await form.save(fails=True)
    assert await form.save() == 2
