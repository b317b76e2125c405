package org.graupel.cli.command;

/** One entry of a tree that is drawn as the flake commands draw it. */
public record TreeNode(String margin, boolean last) {
  public String start() {
    return margin + (last ? "└───" : "├───");
  }

  /** The margin of the entries below it. */
  public String below() {
    return margin + (last ? "    " : "│   ");
  }
}
