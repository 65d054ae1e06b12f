"""Trends, what-if and the trades' tools on screen: a menu of questions, and one screen that asks any."""
