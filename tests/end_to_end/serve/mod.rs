//! `meteorgram serve`, as its operator and its clients meet it.

mod air;
mod browser;
mod served;

mod board;
mod health;
mod log;
mod page;
mod queue;
mod rig;
mod web;
