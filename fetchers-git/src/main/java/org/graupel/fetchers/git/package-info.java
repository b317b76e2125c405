/** The fetcher for Git, on JGit: commits of local and remote repositories, and working trees. */
@NullMarked
package org.graupel.fetchers.git;

import org.jspecify.annotations.NullMarked;
