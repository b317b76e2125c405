package org.graupel.lang.flake;

/** What an input is: a node of its own, or the path of the input that it follows. */
sealed interface Edge permits Node, InputPath {}
