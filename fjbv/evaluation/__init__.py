"""The paper's evaluation of one network. It serves the notebooks and is not public interface."""
