"""This package tells a study of uncertainty which models a state rests on, in which regimes."""
