/** Runs one build: in the sandbox, unconfined, in this JVM or on a remote builder. */
@NullMarked
package org.graupel.runtime.build;

import org.jspecify.annotations.NullMarked;
