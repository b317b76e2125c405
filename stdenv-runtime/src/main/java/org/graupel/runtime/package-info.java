/**
 * Builds derivations under bubblewrap, and runs what was built.
 *
 * <p>{@link org.graupel.runtime.LocalRealiser} gives each request a {@code Realisation}, which asks
 * the {@code Planner} what is missing and hands each step, once its inputs are valid, to the shared
 * {@code JobPool}. There a {@code DerivationBuild} locks the outputs, runs the builder in a {@code
 * Sandbox}, and checks and registers what it made.
 */
package org.graupel.runtime;
