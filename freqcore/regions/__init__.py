"""Many stations at once: ratio diagrams, and the regional procedure of Hosking and Wallis."""
