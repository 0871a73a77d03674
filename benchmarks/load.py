"""A class on one server at 127.0.0.1, each user committing a pair of orders every 2 to 6 seconds.

A drag sends nothing, so only commits load the server. Sessions speak Streamlit's own protocol, and their times run from
the request to the last message, with no drawing.
"""

import asyncio
import json
import math
import random
import sys
import time

import numpy as np
import psutil
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import freqcore as fc
from benchmarks.timing import report
from freqcore.examples import load_example
from freqcore.wording import figure
from freqlab.state.opening import FIRST_EXAMPLE
from tests.browser.driving import serve, streamlit

SECONDS, PAUSE, RUNS = 40, (2, 6), 3
ORDERS = [step / 10 for step in range(1, 19)]


class Session:
    def __init__(self, socket):
        self.socket, self.widgets, self.page = socket, {}, ""

    async def run(self, page=None, query="", **values):
        """Sets widgets by label, and returns the tables shown."""
        request = BackMsg()
        state = request.rerun_script
        self.page = self.page if page is None else page
        state.page_name, state.query_string = self.page, query
        for label, value in values.items():
            identity, state.fragment_id = self.widgets[label]
            widget = state.widget_states.widgets.add(id=identity)
            if value is True:
                widget.trigger_value = True
            elif isinstance(value, list):
                widget.json_value = "{}"
                events = state.widget_states.widgets.add(id=f"$$STREAMLIT_INTERNAL_KEY_{identity}__events")
                events.json_trigger_value = json.dumps([{"event": "pair", "value": {"orders": value, "sent": 0}}])
            elif isinstance(value, str):
                widget.string_value = value
            else:
                widget.double_array_value.data.append(value)
        await self.socket.send(request.SerializeToString())
        shown = ""
        while True:
            reply = ForwardMsg.FromString(await self.socket.recv())
            if reply.HasField("script_finished") and reply.script_finished != reply.FINISHED_EARLY_FOR_RERUN:
                return shown
            if kind := reply.delta.new_element.WhichOneof("type"):
                element = getattr(reply.delta.new_element, kind)
                assert kind != "exception", element.message
                shown += element.body if kind == "html" else ""
                if kind in ("slider", "text_area", "button", "selectbox"):
                    self.widgets[element.label] = element.id, reply.delta.fragment_id
                elif kind == "bidi_component" and element.json:
                    self.widgets["Pair"] = element.id, reply.delta.fragment_id


def connect(address):
    return websockets.connect(address.replace("http", "ws") + "/_stcore/stream", max_size=None, proxy=None)


class Lesson:
    """Its clock starts once the last user has a record on the Fit page, however long this machine takes over that."""

    def __init__(self, users):
        self.absent, self.opened, self.start, self.times = users, time.monotonic(), math.inf, []
        self.begun = asyncio.Event()

    def arrive(self):
        self.absent -= 1
        if not self.absent:
            self.start = time.monotonic()
            self.begun.set()

    @property
    def running(self):
        return time.monotonic() < self.start + SECONDS


def record_of(number, data):
    if data == "example":
        return fc.sample(next(iter(load_example(FIRST_EXAMPLE).values())))
    return fc.distribution("ll2", alpha=100 + 50 * number, beta=3).sample(30 + number % 60, number)


async def student(address, number, data, arrival, lesson):
    """`data` is "own", "example", or None on the bare page."""
    record, pause, seen = record_of(number, data), random.Random(number), []
    await asyncio.sleep(pause.uniform(0, arrival))
    async with connect(address) as socket:
        session = Session(socket)
        await session.run("fit" if data == "example" else None)
        if data == "own":
            await session.run(**{"Values": "\n".join(map(str, record)), "Read these values": True})
            await session.run("fit")
            await session.run(Family="Log-logistic")
            await session.run(Method="Generalized moments")
        order = 0.5
        lesson.arrive()
        await lesson.begun.wait()
        await asyncio.sleep(pause.uniform(0, PAUSE[1]))
        while lesson.running:
            order, start = pause.choice([each for each in ORDERS if each != order]), time.perf_counter()
            shown = await session.run(**({"Pair": [-0.5, order]} if data else {"Order": order}))
            lesson.times.append(1000 * (time.perf_counter() - start))
            seen.append((order, shown))
            await asyncio.sleep(pause.uniform(*PAUSE))
    return record, seen


def check(record, seen):
    """After the lesson, since all the users share one process here, and its work would count as their wait."""
    for order, shown in seen:
        own = figure(fc.fit(record, "ll2", "gm", orders=(-0.5, order)).return_level(100))
        assert f">{own}<" in shown, "a session was not shown its own design value"


async def simulator(address, lesson):
    """One long study after another, for the whole run."""
    while lesson.running:
        async with connect(address) as socket:
            session, start = Session(socket), time.monotonic()
            await session.run("simulate", "study=ashkar-figure-3&runs=10000")
            running = asyncio.create_task(session.run(**{"Run the simulation": True}))
            while lesson.running and not running.done():
                await asyncio.wait([running], timeout=1)
            running.cancel()
        print(f"  a simulation ran for {time.monotonic() - start:.0f} s")


async def classroom(address, process, users, data, simulating):
    lesson, memory = Lesson(users), []

    async def watch():
        while lesson.running:
            await asyncio.sleep(1)
            memory.append(psutil.Process(process.pid).memory_info().rss / 2**20)

    students = [student(address, number, data, 0.05 * users, lesson) for number in range(users)]
    ended = await asyncio.gather(*students, watch(), *([simulator(address, lesson)] if simulating else []))
    for record, seen in ended[:users] if data else ():
        check(record, seen)
    print(f"  all had arrived after {lesson.start - lesson.opened:.0f} s")
    return lesson.times, max(memory)


def measure(users, data=None, simulating=False):
    """The 95th percentile in milliseconds, and the most memory in MB."""
    with serve(streamlit("app.py" if data else "benchmarks/bare_page.py")) as (address, process):
        times, memory = asyncio.run(classroom(address, process, users, data, simulating))
    median, high = np.percentile(times, [50, 95])
    name = {None: "Bare page", "own": "Fit page, own records", "example": "Fit page, one example"}[data]
    print(f"  {name}, {users} users: {len(times)} commits, no errors, {median:.0f} and {high:.0f} ms, {memory:.0f} MB")
    return high, memory


def targets():
    for run in range(1, RUNS + 1):
        for users, data in ((100, "example"), (50, "own")):
            (floor, _), (high, memory) = measure(users), measure(users, data)
            report(
                f"Run {run}, {users} users: a commit's 95th percentile, over the bare page's", high / floor, at_most=3
            )
            print(f"  {memory:.0f} MB (target: under 1,000){'' if memory < 1000 else ', MISSED'}")


def limits():
    measure(50, "own", simulating=True)
    measure(100, "own")


if __name__ == "__main__":
    for part in sys.argv[1:] or ("targets", "limits"):
        {"targets": targets, "limits": limits}[part]()
