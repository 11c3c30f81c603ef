"""What `plan` prints: the answer first, then the assumptions."""

from collections.abc import Sequence
from itertools import islice

from bnc.report import plan_words
from bnc.report.outage_words import outage_sentences
from bnc.report.plan_figures import figure_groups, side_by_side
from bnc.report.plan_notes import assumptions, warnings
from bnc.report.scenario_words import IMPOSSIBLE, cost_table, scenario_sentences
from bnc.report.terminal.summary import Section
from bnc.report.units import Units, titled
from bnc.report.words import MARGIN, labelled, paragraph, screen_width
from bnc.study.planning.answer import Answer


def plan_summary(answer: Answer) -> str:
    """Without a network, it says why."""
    sections: list[Section] = []
    lead = [plan_words.headline(answer)]
    if answer.solution.network:
        lead.append(plan_words.certainty(answer))
        sections += [("Links", plan_words.link_steps(answer)), ("Moves", plan_words.move_steps(answer))]
        sections += _figure_sections(answer)
    sections.append(("Warning", warnings(answer)))
    if answer.down:
        sections.append(("Outage", outage_sentences(answer.instance, answer.down)))
    sections.append(("Steps", [f"{count}: {plan_words.step_sentence(answer, count)}" for count in answer.steps]))
    sections += [("Hubs", _curve_lines(answer)), ("Scenarios", _scenario_lines(answer))]
    sections.append(("Assumed", assumptions(answer)))
    lines = [line for text in lead for line in paragraph(text, screen_width(), indent="")]
    return "\n".join([*lines, "", labelled(sections)])


def _curve_lines(answer: Answer) -> list[str]:
    costs = {count: Units(answer.instance).cost(point.objective) for count, point in answer.curve.items()}
    width = max(map(len, costs.values()), default=0)
    return [
        f"{count}: {costs[count]:>{width}}  {plan_words.curve_remark(point, answer.solution)}"
        for count, point in answer.curve.items()
    ]


def _scenario_lines(answer: Answer) -> list[str]:
    """The costs stand in columns where those fit the screen, and otherwise in a sentence for each plan."""
    if answer.scenarios is None:
        return []
    units = Units(answer.instance)
    table = cost_table(answer.scenarios, units)
    header = [table.header[0], *(title.removeprefix("in ") for title in table.header[1:])]
    rows = [[name, *(cell.replace(IMPOSSIBLE, "-") for cell in cells)] for name, *cells in table.rows]
    lines = _in_columns([header, *rows])
    if any("-" in row for row in rows):
        lines.append("A dash marks a plan that is not possible in a scenario.")
    if len(lines[0]) > screen_width() - MARGIN:
        listed = {name: map(" ".join, zip(table.header[1:], cells, strict=True)) for name, *cells in table.rows}
        lines = [f"The plan for {name}: {'; '.join(costs)}." for name, costs in listed.items()]
    costs = [f"{titled(table.title, units.cost_unit)}:", *lines] if table.rows else []
    return [*scenario_sentences(answer.scenarios, units), *costs]


def _in_columns(rows: Sequence[Sequence[str]]) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows]


def _figure_sections(answer: Answer) -> list[Section]:
    """In columns where there is a today to compare with, and otherwise in a line each."""
    unit = Units(answer.instance).cost_unit
    tables = [side_by_side(answer, title, figures) for title, figures in figure_groups(answer).items()]
    if not answer.today:
        sections = [(table.title, ["; ".join(map(" ".join, table.rows))]) for table in tables]
        sections[0][1][0] += f" {unit}".rstrip()
        return list(sections)
    lines = iter(_in_columns([[unit, "today", "the plan"], *(row for table in tables for row in table.rows)]))
    return [(table.title, list(islice(lines, len(table.rows) + (table is tables[0])))) for table in tables]
