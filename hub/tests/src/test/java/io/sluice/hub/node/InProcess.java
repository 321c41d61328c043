package io.sluice.hub.node;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Puts the nodes of a test class on the in-process bus, and their timers on the network's clock. A
 * move of that clock then fires at once what a node would wait for in real seconds. The timers fire
 * before the node has seen the next block, so a test that moves the clock again and again would
 * leave its nodes no tick with a current chain.
 */
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
@interface InProcess {}
