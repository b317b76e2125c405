package org.graupel.flake;

/** The target of an input: either its own node, or the path of the input that it follows. */
sealed interface LockEdge permits LockNode, InputPath {}
