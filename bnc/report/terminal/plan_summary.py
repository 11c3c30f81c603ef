"""What `plan` prints: the answer first, then the assumptions."""

from bnc.report import plan_words
from bnc.report.terminal.summary import Section
from bnc.report.words import amount, labelled, paragraph, screen_width
from bnc.study.planning.answer import Answer


def plan_summary(answer: Answer) -> str:
    """Without a network, it says why."""
    sections: list[Section] = []
    lead = [plan_words.headline(answer)]
    if answer.solution.network:
        lead.append(plan_words.certainty(answer.solution))
        parts = plan_words.cost_parts(answer.instance, answer.costs)
        sections.append(("Links", plan_words.link_steps(answer)))
        sections.append(("Cost", ["; ".join(f"{name} {amount(value)}" for name, value in parts.items())]))
    sections.append(("Warning", plan_words.warnings(answer)))
    if answer.down:
        sections.append(("Outage", plan_words.outage_sentences(answer.instance, answer.down)))
    sections += [("Hubs", _curve_lines(answer)), ("Assumed", plan_words.assumptions(answer))]
    lines = [line for text in lead for line in paragraph(text, screen_width(), indent="")]
    return "\n".join([*lines, "", labelled(sections)])


def _curve_lines(answer: Answer) -> list[str]:
    width = max((len(amount(point.objective)) for point in answer.curve.values()), default=0)
    return [
        f"{count}: {amount(point.objective):>{width}}  {plan_words.curve_remark(point, answer.solution)}"
        for count, point in answer.curve.items()
    ]
