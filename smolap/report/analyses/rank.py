"""A ranking: the candidates from best to worst, and the weights behind their scores."""

from smolap.analysis.rank import Ranking
from smolap.model.wording import listed, number
from smolap.report.document import MOST_BARS, Bar, BarChart, Block, Document, Heading, Paragraph, Table


def rank_report(result: Ranking) -> Document:
    candidates = result.candidates
    rows = sorted(zip(result.places, candidates.names, result.scores), key=lambda row: row[0])
    leaders = [name for place, name, _ in rows if place == 1]
    first = f"{listed(leaders)} {'ranks' if len(leaders) == 1 else 'rank'} first of {len(rows):,}"
    blocks: list[Block] = [
        Paragraph(f"{first}, with a score of {number(rows[0][2])}.", "good"),
        Paragraph("A score is 1 for the best on every criterion, and 0 for the worst."),
        Heading("TOPSIS SCORES"),
        Table(("Rank", "Candidate", "Score"), rows),
        Heading("WEIGHTS"),
        _weights(result),
    ]
    columns = zip(candidates.columns, zip(*candidates.values))
    if constant := [name for name, column in columns if min(column) == max(column)]:
        blocks.append(Paragraph(f"The same for every candidate, and so of no weight: {listed(constant)}."))
    if not result.lower:
        blocks.append(Paragraph("Every criterion was taken to be better when high, costs and distances too."))
    title = "Scores" if len(rows) <= MOST_BARS else f"The {MOST_BARS} highest scores"
    blocks.append(BarChart(title, [Bar(name, score) for _, name, score in rows[:MOST_BARS]]))
    data = {
        "weights": result.weights,
        "scores": result.scores,
        "ranks": result.places,
        "entropy_weights": result.entropy_weights,
        "criteria": candidates.columns,
        "candidates": candidates.names,
    }
    return Document("Ranking", blocks, data)


def _weights(result: Ranking) -> Table:
    criteria = result.candidates.columns
    better = ["low" if position in result.lower else "high" for position in range(len(criteria))]
    weights = [("Entropy weight", result.entropy_weights)]
    judged = [("Judgement", result.judgements), ("Weight", result.weights)] if result.judgements else []
    return Table.by_column(("Criterion", criteria), ("Better when", better), *weights, *judged)
