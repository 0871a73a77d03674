import os

# Test workers run side by side, and threads within each would only contend.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from functools import cache

from hypothesis import settings
from streamlit.components.v2 import manifest_scanner

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

# Each AppTest would search every installed package for components, which takes longer than running a page.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
