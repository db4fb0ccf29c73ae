"""Figures for the book and the reports. They need matplotlib."""
