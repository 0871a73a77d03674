"""What an analysis is, and how it is kept. Nothing here knows Streamlit."""
