/** The Truffle nodes, one construct each, and how they find and capture variables. */
@NullMarked
package org.graupel.lang.nodes;

import org.jspecify.annotations.NullMarked;
