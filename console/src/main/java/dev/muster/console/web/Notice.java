package dev.muster.console.web;

/**
 * What the next page says about an action that succeeded.
 *
 * @param activation a link to hand to a user, if the action made one
 */
public record Notice(String text, Data activation) {}
