"""The Streamlit side: session state, controls and the panels that pages are made of."""
