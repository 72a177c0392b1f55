"""Short ways to write a study, and an exact Markov chain for those with exponential times."""

import numpy as np
from scipy.linalg import expm

from fleetram.schemas.studies.simulation import SimulationStudy


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def fixed(mean):
    return {"distribution": "fixed", "mean": mean}


def block(name="a", life=100, repair=20, distribution=exponential, **keys):
    times = {
        key: distribution(given) if np.isscalar(given) else given
        for key, given in {"life": life, "repair": repair}.items()
    }
    return {"name": name, **times, **keys}


def study(*blocks, **keys):
    defaults = {"horizon_hours": 10_000, "replications": 2_000}
    return SimulationStudy.model_validate({**defaults, "block": list(blocks), **keys})


class Chain:
    """A state is each block's (running, idle, delayed) counts, the jobs in work, and the queue of jobs."""

    def __init__(self, system):
        self.system = system
        counts = tuple((each.most_working, each.installed - each.most_working, 0) for each in system.block)
        self.states = [(counts, (), ())]
        numbers, moves = {self.states[0]: 0}, []
        for state in self.states:
            for rate, after in self._moves(state):
                if after not in numbers:
                    numbers[after] = len(self.states)
                    self.states.append(after)
                moves.append((numbers[state], numbers[after], rate))
        self.generator = np.zeros((len(numbers), len(numbers)))
        for before, after, rate in moves:
            self.generator[before, after] += rate
            self.generator[before, before] -= rate

    def mean(self, value_of):
        """Return the mean over the horizon of `value_of(units running by block, crews at work)`."""
        size, hours = len(self.states), self.system.horizon_hours
        whole = np.zeros((size + 1, size + 1))
        whole[:size, :size] = self.generator
        whole[:size, size] = [
            value_of([each[0] for each in counts], len(work)) for counts, work, _ in self.states
        ]
        return expm(whole * hours)[0, size] / hours

    def availability(self):
        return self.mean(lambda running, _: is_up(self.system, running))

    def _moves(self, state):
        counts, work, _ = state
        is_ageing = self.system.ages_while_down or is_up(self.system, [each[0] for each in counts])
        for index, (part, (running, idle, delayed)) in enumerate(zip(self.system.block, counts, strict=True)):
            repair = [(index, "repair")]
            if running and is_ageing:
                after = (running - 1, idle, delayed + bool(part.delay))
                yield (
                    running / part.life.mean,
                    self._settled(state, index, after, work, [] if part.delay else repair),
                )
            if delayed:
                yield (
                    delayed / part.delay.mean,
                    self._settled(state, index, (running, idle, delayed - 1), work, repair),
                )
        for place, (index, job) in enumerate(work):
            running, idle, delayed = counts[index]
            after = (running + 1, idle, delayed) if job == "fitting" else (running, idle + 1, delayed)
            rest = work[:place] + work[place + 1 :]
            yield (
                1 / getattr(self.system.block[index], job).mean,
                self._settled(state, index, after, rest, []),
            )

    def _settled(self, state, index, after, work, jobs):
        """Call up a spare if one is wanted, and put free crews to work."""
        counts, _, queue = state
        part, (running, idle, delayed) = self.system.block[index], after
        if idle and running + (work + queue).count((index, "fitting")) < part.most_working:
            idle -= 1
            if part.standby == "stored" and part.installed > part.needed:
                jobs = [(index, "fitting"), *jobs]
            else:
                running += 1
        queue = (*queue, *jobs)
        free = (self.system.crews or 99) - len(work)
        counts = (*counts[:index], (running, idle, delayed), *counts[index + 1 :])
        return counts, tuple(sorted(work + queue[:free])), queue[free:]


def is_up(system, running):
    """The structure function, from the number of units running in each block."""
    blocks = {each.name: count >= each.needed for each, count in zip(system.block, running, strict=True)}
    groups = {group.name: group for group in system.group}

    def works(name):
        if name in blocks:
            return blocks[name]
        return sum(map(works, groups[name].members)) >= groups[name].members_needed

    inner = {member for group in system.group for member in group.members}
    return all(works(name) for name in [*blocks, *groups] if name not in inner)
