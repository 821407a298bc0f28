"""A simulated person's habits. They are invented, and tuned to about 70 % of time in range."""

import math
from collections.abc import Iterator
from datetime import datetime
from random import Random
from typing import NamedTuple

from glucose_core.entries import Entry
from glucose_core.insulins import DEFAULT_LONG_ACTING, LONG_ACTING
from glucose_core.simulation.body import STEP_MIN, TARGET_MGDL, Body, VirtualPerson

DAWN = (1.1, 1.1, 1.1, 1.15, 1.25, 1.35, 1.4, 1.35, 1.2, *[1.1] * 15)  # the liver's output, by clock hour
PUMP_SCHEDULE = (*[0.95] * 3, *[1.12] * 4, *[1.0] * 15, 0.95, 0.95)  # share of the mean rate, by clock hour
MEAL_PLAN = (  # clock minute, its spread, share of a main meal, chance that it happens, chance that it is announced
    (450, 35, 0.7, 0.93, 0.98),
    (630, 30, 0.25, 0.2, 0.4),
    (760, 40, 1.0, 0.97, 0.96),
    (970, 45, 0.33, 0.45, 0.45),
    (1150, 45, 1.15, 1.0, 0.98),
    (1300, 25, 0.3, 0.2, 0.4),
)


class _Meal(NamedTuple):
    clock_min: float
    grams: float
    announced: bool


class Life:
    """What the person does, step by step. Each action changes the body and yields what gets logged."""

    def __init__(self, person: VirtualPerson, random: Random, pump: bool) -> None:
        self.person, self.random, self.pump = person, random, pump
        self.body = Body(person)
        self.meals: list[_Meal] = []
        self.due_u = [0.0] * (2 * 1440 // STEP_MIN)  # a ring of insulin to come, by step
        self.step = self.day = 0
        self.rate_u_per_h = self.log_sensitivity = self.swing = 0.0
        self.exercise_min = math.inf
        self.bolused = self.treated = self.reduced_until = self.injected = -math.inf

    def live(self, time: datetime, seen_mgdl: float) -> list[Entry]:
        clock_min = time.hour * 60 + time.minute
        if time.day != self.day:
            self._plan(time.day, clock_min)
        logged = [*self._basal(time), *self._eat(time, clock_min, seen_mgdl), *self._react(time, seen_mgdl)]
        self.log_sensitivity = 0.988 * self.log_sensitivity + self.random.gauss(0, 0.045)
        self.swing = 0.95 * self.swing + self.random.gauss(0, 0.15)  # stress, fat, protein: all that no log explains
        exercise = 1.6 if 0 <= clock_min - self.exercise_min < 90 else 1.0
        slot = self.step % len(self.due_u)
        insulin_u = self.due_u[slot] + (self.step >= self.reduced_until) * self.rate_u_per_h * STEP_MIN / 60
        self.due_u[slot] = 0.0
        self.body.step(insulin_u, exercise * math.exp(self.log_sensitivity), max(DAWN[time.hour] + self.swing, 0.0))
        self.step += 1
        return logged

    def _plan(self, day: int, clock_min: int) -> None:
        random, self.day = self.random, day
        meals = [
            _Meal(
                random.gauss(at, spread),
                self.person.main_meal_g * share * random.lognormvariate(0, 0.25),
                random.random() < announced,
            )
            for at, spread, share, happens, announced in MEAL_PLAN
            if random.random() < happens
        ]
        self.meals = sorted((meal for meal in meals if meal.clock_min >= clock_min), reverse=True)
        self.exercise_min = random.uniform(900, 1100) if random.random() < 0.3 else math.inf

    def _minutes_since(self, step: float) -> float:
        return (self.step - step) * STEP_MIN

    def _deliver(self, units: float, shape: list[float]) -> None:
        total = sum(shape)
        for ahead, share in enumerate(shape):
            self.due_u[(self.step + ahead) % len(self.due_u)] += units * share / total

    def _basal(self, time: datetime) -> Iterator[Entry]:
        if self.pump:
            rate = round(self.person.basal_u_per_h * PUMP_SCHEDULE[time.hour] * 20) / 20
            if rate != self.rate_u_per_h and self.step >= self.reduced_until:
                self.rate_u_per_h = rate
                yield Entry(time, "basal_rate", rate)
        elif time.hour == 22 and self._minutes_since(self.injected) > 720:
            self.injected, units = self.step, float(round(self.person.basal_u_per_h * 24))
            insulin = LONG_ACTING[DEFAULT_LONG_ACTING]
            shape = [
                min(
                    age / insulin.full_min,
                    1,
                    (insulin.duration_min - age) / (insulin.duration_min - insulin.fading_min),
                )
                for age in range(0, int(insulin.duration_min), STEP_MIN)
            ]
            self._deliver(units * self.random.lognormvariate(0, 0.08), shape)
            yield Entry(time, "basal_dose", units)

    def _correction_u(self, seen_mgdl: float) -> float:
        return math.log(seen_mgdl / TARGET_MGDL) / self.person.clearance_per_u

    def _bolus(self, time: datetime, units: float, minutes: int | None = None) -> Iterator[Entry]:
        per_unit = 10 if self.pump else 2  # pens dial half units
        units = round(units * per_unit) / per_unit
        if units > 0:
            self.bolused = self.step
            self._deliver(units, [1.0] * ((minutes or STEP_MIN) // STEP_MIN))
            yield Entry(time, "bolus", units, minutes)

    def _eat(self, time: datetime, clock_min: int, seen_mgdl: float) -> Iterator[Entry]:
        if not self.meals or self.meals[-1].clock_min > clock_min:
            return
        meal, person = self.meals.pop(), self.person
        self.body.stomach_g += meal.grams
        self.body.meal_lag_min = person.meal_lag_min * self.random.lognormvariate(0, 0.22)
        if meal.announced:
            counted = 5.0 * max(1, round(meal.grams * self.random.lognormvariate(0, person.carelessness) / 5))
            yield Entry(time, "carbs", counted)
            units = counted * person.rise_mgdl_per_g / (person.clearance_per_u * 170)  # it acts at about 170 mg/dL
            if self._minutes_since(self.bolused) > 150 or seen_mgdl < TARGET_MGDL:
                units += 0.6 * self._correction_u(seen_mgdl)
            if self.pump and counted >= 80 and self.body.meal_lag_min > person.meal_lag_min:
                yield from self._bolus(time, 0.3 * units, 90)
                units *= 0.7
            yield from self._bolus(time, units)

    def _react(self, time: datetime, seen_mgdl: float) -> Iterator[Entry]:
        if 70 <= seen_mgdl <= 210:
            return
        notices = self.random.random() < (0.18 if 7 <= time.hour < 23 else 0.05) or seen_mgdl < 52
        if notices and seen_mgdl < 70 and self._minutes_since(self.treated) >= 30:
            self.treated, grams = self.step, self.random.choice((15.0, 15.0, 20.0, 25.0))
            self.body.blood_mgdl += 0.1 * grams * self.person.rise_mgdl_per_g  # sugar is quicker than a meal
            self.body.gut_g += 0.9 * grams
            yield Entry(time, "carbs", grams)
            if self.pump and seen_mgdl < 60 and self.step >= self.reduced_until:
                self.reduced_until = self.step + 30 // STEP_MIN
                yield Entry(time, "basal_rate", 0.0, 30)
        elif notices and seen_mgdl > 210 and self._minutes_since(self.bolused) >= 135:
            yield from self._bolus(time, 0.7 * self._correction_u(seen_mgdl))
