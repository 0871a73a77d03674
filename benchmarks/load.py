"""A class on one server at 127.0.0.1, each user with a record of their own and committing a pair every 2 to 6 seconds.

A drag sends nothing, so only commits load the server. Sessions speak Streamlit's own protocol, and their times run from
the request to the last message, with no drawing.
"""

import asyncio
import json
import math
import random
import time

import numpy as np
import psutil
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import freqcore as fc
from benchmarks.timing import report
from freqcore.wording import figure
from tests.browser.driving import serve, streamlit

SECONDS, PAUSE = 60, (2, 6)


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
    """Its minute starts once the last user has a record on the Fit page, however long this machine takes over that."""

    def __init__(self, users):
        self.absent, self.opened, self.start, self.times = users, time.monotonic(), math.inf, []

    def arrive(self):
        self.absent -= 1
        if not self.absent:
            self.start = time.monotonic()

    @property
    def running(self):
        return time.monotonic() < self.start + SECONDS


async def student(address, number, bare, arrival, lesson):
    record, pause = (
        fc.distribution("ll2", alpha=100 + 50 * number, beta=3).sample(30 + number % 60, number),
        random.Random(number),
    )
    await asyncio.sleep(pause.uniform(0, arrival))
    async with connect(address) as socket:
        session = Session(socket)
        await session.run()
        if not bare:
            await session.run(**{"Values": "\n".join(map(str, record)), "Read these values": True})
            await session.run("fit")
            await session.run(Family="Log-logistic")
            await session.run(Method="Generalized moments")
        order = 0.5
        lesson.arrive()
        while lesson.running:
            await asyncio.sleep(pause.uniform(*PAUSE))
            order, start = pause.choice([step / 10 for step in range(1, 19) if step / 10 != order]), time.perf_counter()
            counted = time.monotonic() > lesson.start
            shown = await session.run(**({"Order": order} if bare else {"Pair": [-0.5, order]}))
            if counted:
                lesson.times.append(1000 * (time.perf_counter() - start))
            own = figure(fc.fit(record, "ll2", "gm", orders=(-0.5, order)).return_level(100))
            assert bare or f">{own}<" in shown, "a session was not shown its own design value"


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


async def classroom(address, process, users, bare, simulating):
    lesson, memory = Lesson(users), []

    async def watch():
        while lesson.running:
            await asyncio.sleep(1)
            memory.append(psutil.Process(process.pid).memory_info().rss / 2**20)

    students = [student(address, number, bare, 0.6 * users, lesson) for number in range(users)]
    await asyncio.gather(watch(), *students, *([simulator(address, lesson)] if simulating else []))
    print(f"  all had arrived after {lesson.start - lesson.opened:.0f} s")
    return lesson.times, max(memory)


def measure(name, script="app.py", users=30, simulating=False):
    with serve(streamlit(script)) as (address, process):
        times, memory = asyncio.run(classroom(address, process, users, script != "app.py", simulating))
    median, high = np.percentile(times, [50, 95])
    print(f"  {name}, {users} users: {len(times)} commits, no errors, {median:.0f} and {high:.0f} ms, {memory:.0f} MB")
    return high


def main():
    floor = measure("Bare page", "benchmarks/bare_page.py")
    report("A commit's 95th percentile, over the bare page's", measure("Fit page") / floor, at_most=3)
    measure("Fit page beside a long simulation", simulating=True)
    measure("Fit page", users=100)


if __name__ == "__main__":
    main()
