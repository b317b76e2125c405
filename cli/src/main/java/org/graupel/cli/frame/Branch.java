package org.graupel.cli.frame;

/** One entry of a tree that is drawn as the flake commands draw it. */
public record Branch(String margin, boolean last) {
  public String start() {
    return margin + (last ? "└───" : "├───");
  }

  /** The margin of the entries below it. */
  public String below() {
    return margin + (last ? "    " : "│   ");
  }
}
