mod functions;
mod sampler;
mod shape;
