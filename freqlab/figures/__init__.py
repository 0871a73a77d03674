"""Plotly figures. They know nothing of Streamlit, so reports use them too."""
