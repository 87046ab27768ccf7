// The script that runs in every frame of every page.
export {};
