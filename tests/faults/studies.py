"""A study, read once, whose outputs are judged with and without a fault."""

import functools
import importlib
from dataclasses import replace
from pathlib import Path

from comparisons.agreement.outcome import LIVE, RECORDED
from comparisons.agreement.verdict import judge
from comparisons.plan.loader import load_plan
from comparisons.running.fingerprints import input_digests, output_fingerprints
from comparisons.running.inputs import Inputs, Job
from comparisons.running.python_side import PythonSide
from comparisons.running.recordings import Recording
from comparisons.studies import STUDIES, plan_path
from tests.faults.faults import PYTHON, R
from tests.faults.planting import planted


class Study:
    """A fault in Python is judged against R's recording, and one in live R against Python.

    A name that is not a bundled study's is that of a plan in this folder, which has no recording.
    """

    def __init__(self, name):
        self._bundled = name in STUDIES
        path = plan_path(name) if self._bundled else Path(__file__).with_name(f"{name}.yaml")
        self.plan = load_plan(path)
        self._job = Job(self.plan, {})
        self._inputs = Inputs(self._job)
        self._sound_side = functools.cache(self._new_side)
        self._sound = functools.cache(lambda engine, name: self._sound_side(engine).compute(name))

    def parts(self, output_ids=None):
        """The methods and steps that make these outputs, or any."""
        named = output_ids or self.plan.outputs
        outputs = self.plan.with_sources(self.plan.outputs[name] for name in named)
        derived = self.plan.derived.keys() & self.plan.datasets_behind(outputs)
        steps = [step for name in derived for step in self.plan.derived[name].steps]
        return {f"method {o.method}" for o in outputs} | {f"step {step.name}" for step in steps}

    def without_fault(self, engine, output_ids):
        return [self._judge(engine, name, self._sound(engine, name)) for name in output_ids]

    def with_fault(self, fault, output_ids):
        with planted(fault):
            side = self._new_side(fault.engine)
            results = {name: side.compute(name) for name in output_ids}
        return [self._judge(fault.engine, name, result) for name, result in results.items()]

    def _new_side(self, engine):
        if engine == R:
            from comparisons.running.r_side import RSide

            side = RSide(self._job)
        else:
            side = PythonSide(self._job)
            session = importlib.import_module("pyimpl.engine.session").Session  # As planted.
            side.session = session(self.plan.engine_study(), self._inputs.frame)
        side.inputs = self._inputs
        return side

    def _judge(self, engine, output_id, result):
        # Without the pilot's published numbers, so that it is the other engine that catches it.
        output = replace(self.plan.outputs[output_id], production=None, accept=[])
        if engine == R:
            return judge(self.plan, output, LIVE, self._sound(PYTHON, output_id), result)
        if not self._bundled:
            return judge(self.plan, output, LIVE, result, self._sound(R, output_id))
        return judge(self.plan, output, RECORDED, result, self._recorded(output_id))

    @functools.cached_property
    def _recording(self):
        return Recording.beside(self.plan.path)

    @functools.cached_property
    def _fingerprints(self):
        outputs = list(self.plan.outputs.values())
        return output_fingerprints(self.plan, outputs, input_digests(self.plan, outputs))

    def _recorded(self, output_id):
        current = self._recording.matches(output_id, self._fingerprints[output_id])
        assert current, f"The recording of {output_id} is out of date. Run `make recordings`."
        return self._recording.result(output_id)


study = functools.cache(Study)
