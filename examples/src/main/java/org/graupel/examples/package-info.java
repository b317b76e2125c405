/** Programs that show the API. The build runs each and checks what it prints. */
@NullMarked
package org.graupel.examples;

import org.jspecify.annotations.NullMarked;
