"""How work is shared out. Whether that is quick is for the benchmark to show."""

from probnetkat.results import ModelSource
from probnetkat.runner.batch import Batch
from probnetkat.workers import Worker


class CountingWorker(Worker):
    def __init__(self):
        super().__init__()
        self.asked = 0

    def run(self, job):
        self.asked += 1
        return super().run(job)


def run(text):
    workers = [CountingWorker(), CountingWorker()]
    with Batch([ModelSource("a.pnk", files={"a.pnk": text})], workers) as batch:
        list(batch.in_order())
    return [result.answer.value for result in batch.report.results], workers


def test_a_file_with_one_query_is_loaded_by_one_worker():
    values, workers = run("let unused = 2  show 1")
    assert values == [1]
    assert sorted(bool(worker.asked) for worker in workers) == [False, True]


def test_a_sweep_is_spread_over_the_workers_and_comes_back_in_order():
    values, workers = run("show n for n in 1..5000")
    assert values == list(range(1, 5001))
    assert all(worker.asked for worker in workers)
