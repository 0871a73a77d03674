"""The floor to compare with: one slider and one chart."""

import numpy as np
import plotly.graph_objects as go
import streamlit as st


@st.fragment
def chart():
    order = st.slider("Order", -2.0, 2.0, 0.5, 0.05)
    x = np.linspace(1, 10, 50)
    st.plotly_chart(go.Figure(go.Scatter(x=x, y=x**order)), key="chart")


chart()
