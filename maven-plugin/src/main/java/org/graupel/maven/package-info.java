/** The goals {@code eval}, {@code build} and {@code exec}, as clients of the public API. */
@NullMarked
package org.graupel.maven;

import org.jspecify.annotations.NullMarked;
