/**
 * The regular expressions of {@code builtins.match} and {@code builtins.split}, on bytes.
 *
 * <p>Nix uses the "extended" dialect of GNU's C++ library, which is neither POSIX nor Perl: every
 * alternative is tried and the longest match wins, but a repetition gives bytes back only when
 * nothing matches otherwise. No Java library behaves so, and the results enter store paths.
 */
package org.graupel.lang.regex;
