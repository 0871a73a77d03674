"""What the dashboard's pages share. The `freqlab` command is its only public interface."""
