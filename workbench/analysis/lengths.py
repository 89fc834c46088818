"""The length-frequency distribution of a catalogue or a table, with an account of every length."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from estimators.errors import InputError, counted
from estimators.lengths.choices import Choices, choices_of, settings_of
from estimators.lengths.frequency import LengthFrequency, length_frequency, sensitivity_cases
from estimators.lengths.repeats import Standing
from estimators.lengths.sample import WhaleImage
from estimators.lengths.settings import Settings
from workbench.catalog.lengths.sighted import Sighted, whale_images
from workbench.progress import Progress, silent


@dataclass(frozen=True)
class LengthStudy:
    """It has either a `result` and its `settings`, or the `problem` that prevents one.

    `left_out` counts the measured images that have no usable length, by cause. Each of the `cases`
    has its result or why it has none.
    """

    choices: Choices
    images: Sequence[WhaleImage] = ()
    measured: int = 0
    left_out: Mapping[str, int] = field(default_factory=dict)
    lacking_repeat: int = 0
    settings: Settings | None = None
    result: LengthFrequency | None = None
    problem: str | None = None
    corrections: Sequence[str] = ()
    cases: Sequence[tuple[str, LengthFrequency | str]] = ()

    @property
    def notes(self) -> list[str]:
        """What became of the lengths, and which corrections touched them."""
        notes = []
        if self.left_out:
            causes = "; ".join(f"{count:,} {cause}" for cause, count in self.left_out.items())
            lost = sum(self.left_out.values())
            of = counted(self.measured, "measured image")
            notes.append(f"Left out, {lost:,} of {of}: {causes}.")
        if self.lacking_repeat:
            lack = counted(self.lacking_repeat, "length still lacks", "lengths still lack")
            notes.append(f"{lack} a repeat measurement. Such a length is used as it stands.")
        return [*notes, *self.corrections]

    @property
    def warnings(self) -> Sequence[str]:
        return self.result.warnings if self.result else ()


def study_lengths(sighted: Sequence[Sighted], choices: Choices) -> LengthStudy:
    """Never raises for trouble with the lengths or the settings: that is the study's `problem`."""
    readings = [own.reading for own in sighted if own.reading]
    study = LengthStudy(
        choices,
        whale_images(sighted),
        len(readings),
        dict(Counter(own.why_unusable for own in readings if not own.usable).most_common()),
        sum(own.usable and own.standing is Standing.INCOMPLETE for own in readings),
    )
    try:
        settings = settings_of(choices)
        result = length_frequency(study.images, settings)
    except InputError as error:
        return replace(study, problem=str(error))
    return replace(
        study,
        choices=choices_of(settings),
        settings=settings,
        result=result,
        corrections=list(_corrections(result, settings)),
    )


def with_cases(study: LengthStudy, progress: Progress = silent) -> LengthStudy:
    cases = []
    for case in sensitivity_cases(study.images, study.settings) if study.settings else ():
        progress("Varying the settings for lengths", 0, 0)
        cases.append(case)
    return replace(study, cases=cases)


def _corrections(result: LengthFrequency, settings: Settings) -> Iterator[str]:
    used = Counter(unit.date.year for unit in result.sample.units)
    for year, divisor in settings.year_divisors.items():
        if used[year] and divisor != 1:
            images = counted(used[year], "image")
            yield f"The lengths of {year} ({images}) were divided by {divisor:g}."
    for year, days in settings.week_shift_days.items():
        if used[year] and days and settings.week_starts:
            shift = f"{counted(abs(days), 'day')} {'earlier' if days > 0 else 'later'}"
            yield f"The dates of {year} ({counted(used[year], 'image')}) were taken as {shift}."
