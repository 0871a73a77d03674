"""A class of 30 on one server at 127.0.0.1, each with a record of their own and moving a slider every 2 to 6 seconds.

Sessions speak Streamlit's own protocol, so their times run from request to last message, with no drawing. One more
user is in Chromium, to show what a person sees meanwhile.
"""

import asyncio
import random
import threading
import time

import numpy as np
import psutil
import websockets
from playwright.sync_api import sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

import freqcore as fc
from benchmarks.redraw import redraw_times
from freqcore.wording import figure
from tests.browser.driving import launch, serve, streamlit

SESSIONS, SECONDS = 30, 60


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
                if kind in ("slider", "text_area", "button"):
                    self.widgets[element.label] = element.id, reply.delta.fragment_id


def connect(address):
    return websockets.connect(address.replace("http", "ws") + "/_stcore/stream", max_size=None, proxy=None)


async def student(address, number, bare, end, times):
    record, pause = fc.distribution("ll2", alpha=100 + 50 * number, beta=3).sample(50, number), random.Random(number)
    await asyncio.sleep(pause.uniform(0, 4))
    async with connect(address) as socket:
        session = Session(socket)
        await session.run()
        if not bare:
            await session.run(**{"Values": "\n".join(map(str, record)), "Read these values": True})
            await session.run("fit")
        order = 0.5
        while time.monotonic() < end:
            await asyncio.sleep(pause.uniform(2, 6))
            order, start = pause.choice([step / 20 for step in range(1, 19) if step / 20 != order]), time.perf_counter()
            shown = await session.run(**{"Order" if bare else "Order l2": order})
            times.append(1000 * (time.perf_counter() - start))
            own = figure(fc.fit(record, "ll2", "gm", orders=(-0.5, order)).return_level(100))
            assert bare or f">{own}<" in shown, "a session was not shown its own design value"


async def simulator(address, end):
    """One long study after another, for the whole run."""
    while time.monotonic() < end:
        async with connect(address) as socket:
            session, start = Session(socket), time.monotonic()
            await session.run("simulate", "study=ashkar-figure-3&runs=10000")
            running = asyncio.create_task(session.run(**{"Run the simulation": True}))
            await asyncio.wait([running], timeout=end - time.monotonic())
            running.cancel()
        print(f"  a simulation ran for {time.monotonic() - start:.0f} s")


async def classroom(address, process, bare, simulating, times, memory):
    end = time.monotonic() + SECONDS

    async def watch():
        while time.monotonic() < end:
            await asyncio.sleep(SECONDS / 6)
            memory.append(round(psutil.Process(process.pid).memory_info().rss / 2**20))

    users = [student(address, number, bare, end, times) for number in range(SESSIONS)]
    await asyncio.gather(watch(), *users, *([simulator(address, end)] if simulating else []))


def measure(browser, name, script, simulating=False):
    bare, times, memory, finished = script != "app.py", [], [], []
    with serve(streamlit(script)) as (address, process):
        work = classroom(address, process, bare, simulating, times, memory)
        thread = threading.Thread(target=lambda: finished.append(asyncio.run(work)))
        thread.start()
        time.sleep(10)
        seen = redraw_times(browser, address + ("" if bare else "/fit"), "Order" if bare else "Order l2", 40)
        thread.join()
    assert finished, "a session failed"
    served, drawn = np.percentile(times, [50, 95]), np.percentile(seen, [50, 95])
    print(f"{name}: {len(times)} moves, no errors, memory {memory} MB")
    print("  median and 95th percentile: server {:.0f}, {:.0f} ms; browser {:.0f}, {:.0f} ms".format(*served, *drawn))
    return np.array([served[1], drawn[1]])


def main():
    with sync_playwright() as playwright:
        browser = launch(playwright)
        floor = measure(browser, "Bare page", "benchmarks/bare_page.py")
        for name, simulating in (("Fit page", False), ("Fit page beside a long simulation", True)):
            ratios = measure(browser, name, "app.py", simulating) / floor
            print("  95th percentile over the bare page's: server {:.1f}, browser {:.1f} (aim: 3)".format(*ratios))


if __name__ == "__main__":
    main()
