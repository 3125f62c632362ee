import { createApp } from 'devil-rest'
import { ready } from '../peers/data.js'
import { routes } from './resources.js'

ready((await createApp({ routes }).listen({ port: 0 })).port)
