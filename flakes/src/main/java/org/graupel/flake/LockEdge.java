package org.graupel.flake;

/** What an input is: a node of its own, or the path of the input that it follows. */
sealed interface LockEdge permits LockNode, InputPath {}
