"""What `plan` prints: the answer first, then the assumptions."""

from bnc.report import plan_words
from bnc.report.outage_words import outage_sentences
from bnc.report.plan_figures import figure_groups, side_by_side
from bnc.report.plan_notes import assumptions, warnings
from bnc.report.terminal.summary import Section
from bnc.report.words import amount, labelled, paragraph, screen_width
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
    sections += [("Hubs", _curve_lines(answer)), ("Assumed", assumptions(answer))]
    lines = [line for text in lead for line in paragraph(text, screen_width(), indent="")]
    return "\n".join([*lines, "", labelled(sections)])


def _curve_lines(answer: Answer) -> list[str]:
    width = max((len(amount(point.objective)) for point in answer.curve.values()), default=0)
    return [
        f"{count}: {amount(point.objective):>{width}}  {plan_words.curve_remark(point, answer.solution)}"
        for count, point in answer.curve.items()
    ]


def _figure_sections(answer: Answer) -> list[Section]:
    """In columns where there is a today to compare with, and otherwise in a line each."""
    tables = [side_by_side(answer, title, figures) for title, figures in figure_groups(answer).items()]
    if not answer.today:
        return [(table.title, ["; ".join(map(" ".join, table.rows))]) for table in tables]
    header = [title.lower() for title in tables[0].header]
    rows = [header, *(row for table in tables for row in table.rows)]
    name, today, plan = (max(map(len, column)) for column in zip(*rows, strict=True))

    def line(row: list[str]) -> str:
        return f"{row[0]:<{name}}  {row[1]:>{today}}  {row[2]:>{plan}}"

    sections = [(table.title, list(map(line, table.rows))) for table in tables]
    sections[0][1].insert(0, line(header))
    return list(sections)
