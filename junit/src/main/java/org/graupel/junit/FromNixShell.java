package org.graupel.junit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Gives a parameter of a {@link NixTest} a Nix shell: a {@link org.graupel.api.Shell}, or a {@link
 * ProcessBuilder} for one {@link #program} of it, to whose {@code command()} you may add arguments.
 *
 * <p>The shell is made once for the run, as {@code nix-shell} would make it: with the user's {@code
 * nix.conf}, binary caches and store. The JUnit configuration parameter {@code graupel.store} names
 * another store.
 */
@Target(ElementType.PARAMETER)
@Retention(RetentionPolicy.RUNTIME)
public @interface FromNixShell {
  /** The file, from the working directory. */
  String file() default "shell.nix";

  /** A flake in place of the file, such as {@code .} or {@code nixpkgs}. */
  String flake() default "";

  /** The attribute that is the shell. */
  String attribute() default "";

  /** The program, which is looked up on the shell's {@code PATH}. */
  String program() default "";
}
