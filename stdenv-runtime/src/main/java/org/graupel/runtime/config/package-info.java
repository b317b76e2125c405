/** What configures a build: settings, a derivation's options, builders, the bundled library. */
@NullMarked
package org.graupel.runtime.config;

import org.jspecify.annotations.NullMarked;
