package org.graupel.junit;

import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Lets the methods and constructors of a test class take these parameters:
 *
 * <ul>
 *   <li>{@link org.graupel.api.Evaluation}: new for each test, and closed after it
 *   <li>{@link java.nio.file.Path}, without an annotation: an empty jimfs folder for the test's
 *       sources
 *   <li>{@link org.graupel.api.Graupel} and its in-memory {@link org.graupel.store.Store}: shared
 *       by all classes of the run that have the same settings
 *   <li>anything marked {@link FromNixShell}
 * </ul>
 *
 * <p>Code may build and import from derivations. It reads only the folders of the files that the
 * test evaluates, and has no network. Tests may run in parallel.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@Inherited
@ExtendWith(NixExtension.class)
@SuppressWarnings("exports") // Only JUnit needs the extension, and the module is open.
public @interface NixTest {
  /** Settings of {@code nix.conf}, each as {@code name = value}. */
  String[] settings() default {};
}
