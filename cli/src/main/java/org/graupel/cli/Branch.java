package org.graupel.cli;

/** One entry of a tree that is drawn as the flake commands draw it. */
record Branch(String margin, boolean last) {
  String start() {
    return margin + (last ? "└───" : "├───");
  }

  /** The margin of the entries below it. */
  String below() {
    return margin + (last ? "    " : "│   ");
  }
}
