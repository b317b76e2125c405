/** Generates expressions from {@code grammar.txt}, and compares our answers with the real Nix's. */
package org.graupel.api.differential;
