/** The fetcher for Git. JGit reads repositories, and the host's {@code git} talks to remotes. */
@NullMarked
package org.graupel.fetchers.git;

import org.jspecify.annotations.NullMarked;
