from bnc.report.words import paragraph


def test_a_line_never_breaks_inside_a_link():
    for width in range(10, 40):
        lines = paragraph("open Berlin – Köln, Nürnberg – Wien, Wien – Łódź", width, indent="")
        assert " ".join(lines) == "open Berlin – Köln, Nürnberg – Wien, Wien – Łódź"
        assert not any(line.startswith("–") or line.endswith("–") for line in lines)
