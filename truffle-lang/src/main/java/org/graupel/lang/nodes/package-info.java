/**
 * The Truffle nodes, one construct each, and {@link org.graupel.lang.translate.NodeBuilder}, which
 * makes them.
 */
@NullMarked
package org.graupel.lang.nodes;

import org.jspecify.annotations.NullMarked;
